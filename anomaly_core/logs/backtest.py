"""Watching every component over the rest of the log, and scoring the verdicts against labels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.common import Array
from anomaly_core.logs.watching import restarting
from anomaly_core.policies import Setup
from anomaly_core.sequential import NORMAL, UNDECIDED, VERDICTS, SequentialTest


@dataclass(frozen=True, eq=False)
class Backtest:
    """`decisions` has every verdict, and `summary` a row per component.

    With labels, `windows` has a row for each labelled stretch after the baseline, with the
    `delay` in rows to the first alarm by a test that saw part of it, and `summary` counts the
    `label_free` decisions, which saw no labelled row, and the `false_alarms` among them.
    """

    decisions: pd.DataFrame
    summary: pd.DataFrame
    windows: pd.DataFrame | None

    def totals(self) -> dict[str, float]:
        """The summary over all components; a figure with nothing behind it is NaN."""
        totals = self.summary.drop(columns="name").sum().to_dict()
        if self.windows is not None:
            free, delays = totals["label_free"], self.windows["delay"].dropna()
            totals["false_alarm_rate"] = totals["false_alarms"] / free if free else np.nan
            totals["median_delay"] = float(delays.median()) if len(delays) else np.nan
        return totals


def backtest(setup: Setup, values: Array, first_row: int, labels: pd.DataFrame | None) -> Backtest:
    decisions, summary, windows = [], [], []
    for name, test, column in zip(setup.scenario.names, setup.tests, values.T, strict=True):
        table = _watch(name, test, column, first_row)
        decided, alarms = table[table["verdict"] != "undecided"], table["verdict"] == "abnormal"
        row = {"name": name, "decisions": len(decided), "alarms": int(alarms.sum())}
        if labels is not None:
            marked = np.append(False, labels[name].to_numpy(bool))  # indexed by row
            marked[:first_row] = False
            before = np.cumsum(marked)
            free = decided[before[decided["last_row"]] == before[decided["first_row"] - 1]]
            found = _windows(name, marked, table[alarms])
            row["label_free"] = len(free)
            row["false_alarms"] = int((free["verdict"] == "abnormal").sum())
            row["windows"], row["windows_found"] = len(found), int(found["delay"].count())
            windows.append(found)
        decisions.append(table)
        summary.append(row)
    every_window = pd.concat(windows, ignore_index=True) if windows else None
    return Backtest(pd.concat(decisions, ignore_index=True), pd.DataFrame(summary), every_window)


def stretches(marked: Array) -> Array:
    """The first and last position of each run of True."""
    edges = np.flatnonzero(np.diff(marked.astype(int), prepend=0, append=0))
    return edges.reshape(-1, 2) - [0, 1]


def _watch(name: str, test: SequentialTest, column: Array, first_row: int) -> pd.DataFrame:
    rows = first_row + np.flatnonzero(~np.isnan(column[first_row - 1 :]))  # it waits through gaps
    found = list(restarting(test, column[rows - 1]))
    positions, verdicts = np.array(found, int).reshape(-1, 2).T
    last = np.where(verdicts == UNDECIDED, len(column), rows[positions])
    words = np.array([VERDICTS[code] for code in sorted(VERDICTS)])
    return pd.DataFrame(
        {
            "name": name,
            "first_row": np.append(first_row, last + 1)[:-1],
            "last_row": last,
            "verdict": words[verdicts - NORMAL],
        }
    )


def _windows(name: str, marked: Array, alarms: pd.DataFrame) -> pd.DataFrame:
    first, last = stretches(marked).T
    starts, ends = (np.append(alarms[edge], np.inf) for edge in ("first_row", "last_row"))
    nearest = np.searchsorted(ends, first)
    delay = np.where(starts[nearest] <= last, ends[nearest] - first, np.nan)
    columns = {"name": name, "first_row": first, "last_row": last, "delay": delay}
    return pd.DataFrame(columns).astype({"delay": "Int64"})
