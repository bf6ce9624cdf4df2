"""One search over recorded values: each probe reads one component per row."""

from dataclasses import dataclass

import pandas as pd

from anomaly_core.common import Array, ResultDisplay, format_names
from anomaly_core.policies import Queue, SearchProblem, index_order
from anomaly_core.search import Run, search_through, tracks_of


@dataclass(frozen=True, eq=False, repr=False)
class Replay(ResultDisplay):
    """One search on the recorded values of a log, as `Fit.replay` returns it.

    Attributes
    ----------
    decisions : pandas.DataFrame
        One row per component, in test order: its `name`, the `first_row` and `last_row` of its
        test, and its `verdict`. The rows are missing for a component that no probe reached.
    run : Run
        The readings and beliefs, step by step. Its time 1 is the start row, and the components that
        were declared abnormal bear the cost.

    Examples
    --------
    >>> from anomaly_core import fit
    >>> counts = pd.DataFrame({"web": [9, 10, 12, 9] * 10 + [30] * 4})
    >>> fit(counts, baseline_rows=40, ratio=3).replay().decisions.values.tolist()
    [['web', 41, 41, 'abnormal']]
    """

    decisions: pd.DataFrame
    run: Run

    def _summary(self) -> str:
        names, verdicts = self.decisions["name"], self.decisions["verdict"]
        found = format_names(names[verdicts == "abnormal"].tolist())
        return f"found {found}; {(verdicts == 'undecided').sum():,} undecided"

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions


def replay(
    problem: SearchProblem, values: Array, start_row: int, policy: str | Queue, seed: int
) -> Replay:
    """Search `values`, whose columns are the problem's components, from `start_row` on."""
    before, last_row = start_row - 1, len(values)
    run = search_through(
        problem,
        lambda k, step: values[before + step - 1, k],
        policy=policy,
        seed=seed,
        last_step=last_row - before,
    )
    rows = []
    for track in (tracks_of(run)[k] for k in index_order(problem)):
        last = last_row if track.verdict == "undecided" else before + track.finish
        span = (before + track.start, last) if track.start else (None, None)
        rows.append((track.name, *span, track.verdict))
    table = pd.DataFrame(rows, columns=["name", "first_row", "last_row", "verdict"])
    table = table.astype({"first_row": "Int64", "last_row": "Int64"})
    return Replay(table.sort_values("first_row", kind="stable", ignore_index=True), run)
