"""One search over recorded values: each probe reads one component per row."""

import heapq
from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.common import Array
from anomaly_core.logs.detector import Detector
from anomaly_core.logs.watching import first_verdicts
from anomaly_core.model import Scenario
from anomaly_core.search import Run, Track
from anomaly_core.sequential import UNDECIDED, VERDICTS

DECISION_COLUMNS = ["name", "first_row", "last_row", "verdict"]


@dataclass(frozen=True, eq=False)
class Replay:
    """`decisions` is in test order; a component that no probe reached has no rows.

    In `run`, time 1 is the start row, and components declared abnormal bear the cost.
    """

    decisions: pd.DataFrame
    run: Run


def replay(
    scenario: Scenario, detectors: list[Detector], order: Array, start_row: int, last_row: int
) -> Replay:
    free = [start_row] * scenario.probes  # a heap of the rows at which probes come free
    decisions, tracks = [], {}
    for k in order.tolist():
        first = heapq.heappop(free)
        c, test, rows, values, inputs = detectors[k].since(first)
        count, verdict = 0, UNDECIDED
        if len(rows):
            count, verdict = (int(a[0]) for a in first_verdicts(test, inputs, np.zeros(1, int)))
        last = last_row if verdict == UNDECIDED else int(rows[count - 1])
        heapq.heappush(free, last + 1)
        span = (first, last) if first <= last_row else (None, None)
        decisions.append((c.name, *span, VERDICTS[verdict]))
        seen = inputs[:count]
        tracks[k] = Track(
            c.name,
            c.cost,
            scenario.components[k].prior,
            None,
            VERDICTS[verdict],
            rows[:count] - start_row + 1,
            values[:count],
            test._path(seen),
            test.design.llr(np.cumsum(seen), np.arange(1, count + 1)),
        )
    table = pd.DataFrame(decisions, columns=DECISION_COLUMNS)
    table = table.astype({"first_row": "Int64", "last_row": "Int64"})
    return Replay(table, Run([tracks[k] for k in sorted(tracks)], scenario.model == "exclusive"))
