"""The verdicts of a watch over a log, gathered into alarms and scored against labels."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.common import Array, InputError, ResultDisplay
from anomaly_core.logs.row_lookup import with_times
from anomaly_core.reading import Log
from anomaly_core.sequential import ABNORMAL, NORMAL, UNDECIDED, VERDICTS

GRACE = 10  # rows after a labelled window in which an episode's alarm still counts for it
_PAUSE = 2  # ordinary readings that one episode may contain between two alarms
_SUDDEN = 4  # rows within which a change must be declared to count as sudden


class Verdict(NamedTuple):
    """The end of one test of a backtest."""

    row: int
    code: int
    direction: str = ""  # of an alarm
    since: int = 0  # the row at which its change most likely began, if the test can tell
    pause: int = 0  # the readings that the test took before that row


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(ResultDisplay):
    """The alarms of a watch over a log, as `backtest` and `Fit.backtest` return them.

    Attributes
    ----------
    alarms : pandas.DataFrame
        One row for each episode, which is a run of abnormal verdicts about one change.

        - `name`, `direction`: the component, and "up" or "down".
        - `row`, `time`: when the alarm was raised. There is a `time` only if the log has times.
        - `since`, `until`: the rows at which the change began, and of its last abnormal verdict.
    decisions : pandas.DataFrame
        One row for each test: the `name`, its `first_row` and `last_row`, and its `verdict`.
    summary : pandas.DataFrame
        One row for each component, with its `name` and the numbers of its `decisions` and `alarms`.
        `Fit.backtest` counts every abnormal verdict as an alarm, and `backtest` every episode. With
        labels it also has:

        - `label_free`: the decisions that saw no labelled row.
        - `false_alarms`: the alarms that belong to no labelled window.
        - `windows`, `windows_found`: the labelled windows, and those with an alarm.
        - `unlabelled_rows`: the watched rows outside the windows (from `backtest` only).
    windows : pandas.DataFrame or None
        With labels, one row for each labelled window after the baseline: the `name`, its
        `first_row` and `last_row`, and the `delay` in rows to its first alarm, which is missing if
        it had none.
    notices : tuple of str
        What was left out or assumed.

    Examples
    --------
    >>> from anomaly_core import backtest
    >>> load = pd.DataFrame({"db": [9, 10, 11, 10] * 20 + [40] * 5 + [10] * 60})
    >>> backtest(load, baseline_rows=60).totals()["alarms"]
    1
    """

    decisions: pd.DataFrame
    alarms: pd.DataFrame
    summary: pd.DataFrame
    windows: pd.DataFrame | None
    notices: tuple[str, ...]

    def totals(self) -> dict[str, float]:
        """Add up the summary over all components.

        Returns
        -------
        dict
            The sums of the columns of `summary`. With labels it also has `false_alarm_rate` (over
            the label-free decisions), `median_delay` and, from `backtest`,
            `false_alarms_per_1000_rows`. A rate with nothing to divide by is NaN.
        """
        totals = self.summary.drop(columns="name").sum().to_dict()
        if self.windows is not None:
            false, free, delays = (
                totals["false_alarms"],
                totals["label_free"],
                self.windows["delay"],
            )
            totals["false_alarm_rate"] = false / free if free else np.nan
            totals["median_delay"] = float(delays.median()) if delays.count() else np.nan
            if (rows := totals.get("unlabelled_rows")) is not None:
                totals["false_alarms_per_1000_rows"] = 1_000 * false / rows if rows else np.nan
        return totals

    def _summary(self) -> str:
        said = f"{len(self.alarms):,} episodes in {len(self.summary):,} components"
        if self.windows is None:
            return said
        return f"{said}, {self.windows['delay'].count():,} of {len(self.windows):,} windows found"

    def _summary_table(self) -> pd.DataFrame:
        return self.summary


def score_backtest(
    log: Log,
    verdicts_by_name: Mapping[str, list[Verdict]],
    baseline: tuple[int, int],
    labels: pd.DataFrame | None,
    notices: list[str],
    by_episode: bool,
) -> Backtest:
    """Build a `Backtest` from each component's verdicts after the baseline.

    With `by_episode`, an episode counts as one alarm. Otherwise every abnormal verdict does.
    """
    if labels is not None and (
        len(labels) != len(log.values) or set(verdicts_by_name) - set(labels)
    ):
        raise InputError("labels must have the log's rows, and a column for each component.")
    if baseline[0] > 1:
        skipped = f"Rows 1 to {baseline[0] - 1:,} come before the baseline and are not watched."
        notices = [*notices, skipped]
    start = baseline[1] + 1
    decisions, alarms, summary, windows = [], [], [], []
    for name, verdicts in verdicts_by_name.items():
        table, episodes = _decisions(name, verdicts, start, log), _episodes(name, verdicts, start)
        decided = table[table["verdict"] != "undecided"]
        # The rows that each alarm answers for.
        spans = table.loc[table["verdict"] == "abnormal", ["first_row", "last_row"]].to_numpy()
        if by_episode:
            raised = np.array([episode["row"] for episode in episodes], int)
            spans = np.column_stack([np.maximum(raised - GRACE, 1), raised])
        row = {"name": name, "decisions": len(decided), "alarms": len(spans)}
        if labels is not None:
            marked = np.append(False, labels[name].to_numpy(bool))  # indexed by row
            marked[:start] = False
            found = _windows(name, marked, spans)
            row["label_free"] = _unmarked(marked, decided[["first_row", "last_row"]].to_numpy())
            row["false_alarms"] = _unmarked(marked, spans)
            row["windows"], row["windows_found"] = len(found), int(found["delay"].count())
            if by_episode:
                read = log.values[name].notna().to_numpy() & ~marked[1:]
                row["unlabelled_rows"] = int(read[start - 1 :].sum())
            windows.append(found)
        decisions.append(table)
        alarms += episodes
        summary.append(row)
    in_order = pd.DataFrame(alarms, columns=["name", "direction", "row", "since", "until"])
    return Backtest(
        pd.concat(decisions, ignore_index=True),
        with_times(log, in_order.sort_values("row", kind="stable", ignore_index=True)),
        pd.DataFrame(summary),
        pd.concat(windows, ignore_index=True) if windows else None,
        tuple(notices),
    )


def stretches(marked: Array) -> Array:
    """Return the first and the last position of each run of True values."""
    edges = np.flatnonzero(np.diff(marked.astype(int), prepend=0, append=0))
    return edges.reshape(-1, 2) - [0, 1]


def _decisions(name: str, verdicts: list[Verdict], start: int, log: Log) -> pd.DataFrame:
    rows, codes = np.array([verdict[:2] for verdict in verdicts], int).reshape(-1, 2).T
    last = np.where(codes == UNDECIDED, len(log.values), rows)
    words = np.array([VERDICTS[code] for code in sorted(VERDICTS)])
    return pd.DataFrame(
        {
            "name": name,
            "first_row": np.append(start, last + 1)[:-1],
            "last_row": last,
            "verdict": words[codes - NORMAL],
        }
    )


def _episodes(name: str, verdicts: list[Verdict], start: int) -> list[dict[str, Any]]:
    """Merge the abnormal verdicts that are about one change.

    An episode ends at a normal verdict. A change in the other direction is an episode of its own,
    and so is a sudden one that begins after the readings were ordinary for a while.
    """
    episodes: list[dict[str, Any]] = []
    going_on: dict[str, dict[str, Any]] = {}
    for row, code, direction, since, pause in verdicts:
        if code != ABNORMAL:
            going_on.clear()
        elif direction in going_on and not (pause > _PAUSE and row - since < _SUDDEN):
            going_on[direction]["until"] = row
        else:
            rows = {"row": row, "since": since or start, "until": row}
            going_on[direction] = {"name": name, "direction": direction, **rows}
            episodes.append(going_on[direction])
        start = row + 1
    return episodes


def _unmarked(marked: Array, spans: Array) -> int:
    """Count the spans of rows that hold no marked row."""
    before = np.cumsum(marked)
    return int((before[spans[:, 1]] == before[spans[:, 0] - 1]).sum())


def _windows(name: str, marked: Array, spans: Array) -> pd.DataFrame:
    first, last = stretches(marked).T
    starts, ends = (np.append(edge, np.inf) for edge in spans.T)
    nearest = np.searchsorted(ends, first)
    delay = np.where(starts[nearest] <= last, ends[nearest] - first, np.nan)
    columns = {"name": name, "first_row": first, "last_row": last, "delay": delay}
    return pd.DataFrame(columns).astype({"delay": "Int64"})
