"""One search over recorded values: each probe reads one component per row."""

from dataclasses import dataclass

import pandas as pd

from anomaly_core.common import Array, ResultDisplay, format_names
from anomaly_core.policies import Setup, index_order
from anomaly_core.search import Run, search_through, tracks_of


@dataclass(frozen=True, eq=False, repr=False)
class Replay(ResultDisplay):
    """`decisions` is in test order; a component that no probe reached has no rows.

    In `run`, time 1 is the start row, and components declared abnormal bear the cost.
    """

    decisions: pd.DataFrame
    run: Run

    def _summary(self) -> str:
        names, verdicts = self.decisions["name"], self.decisions["verdict"]
        found = format_names(names[verdicts == "abnormal"].tolist())
        return f"found {found}; {(verdicts == 'undecided').sum():,} undecided"

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions


def replay(setup: Setup, values: Array, start_row: int, policy: str, seed: int) -> Replay:
    """`values` is the whole log: rows × the components of `setup`."""
    before, last_row = start_row - 1, len(values)
    run = search_through(
        setup,
        lambda k, step: values[before + step - 1, k],
        policy=policy,
        seed=seed,
        last_step=last_row - before,
    )
    rows = []
    for track in (tracks_of(run)[k] for k in index_order(setup)):
        last = last_row if track.verdict == "undecided" else before + track.finish
        span = (before + track.start, last) if track.start else (None, None)
        rows.append((track.name, *span, track.verdict))
    table = pd.DataFrame(rows, columns=["name", "first_row", "last_row", "verdict"])
    table = table.astype({"first_row": "Int64", "last_row": "Int64"})
    return Replay(table.sort_values("first_row", kind="stable", ignore_index=True), run)
