"""The verdicts of a watch over a log, gathered into alarms and scored against labels."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.common import Array, InputError, ResultDisplay
from anomaly_core.logs.row_lookup import with_times
from anomaly_core.reading import Log
from anomaly_core.sequential import ABNORMAL, NORMAL, UNDECIDED, VERDICTS

GRACE = 10  # rows after a labelled window in which an episode's alarm still counts for it


class Verdict(NamedTuple):
    row: int
    code: int
    direction: str = ""  # of an alarm
    since: int = 0  # the row at which its change most likely began, if the test can tell


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(ResultDisplay):
    """`decisions` has every verdict, `alarms` a row per episode, and `summary` one per component.

    An episode lasts from an abnormal verdict to the next normal one. With labels, `windows` has a
    row for each labelled stretch after the baseline, with the `delay` in rows to its first alarm,
    and `summary` counts the `label_free` decisions, which saw no labelled row, and `false_alarms`.
    With a ratio, `summary` takes every abnormal verdict for an alarm; with none, only `alarms`.
    """

    decisions: pd.DataFrame
    alarms: pd.DataFrame
    summary: pd.DataFrame
    windows: pd.DataFrame | None
    notices: tuple[str, ...]

    def totals(self) -> dict[str, float]:
        """The summary over all components; a figure with nothing behind it is NaN."""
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
    names: list[str],
    watch: Callable[[str], Iterable[Verdict]],
    baseline: tuple[int, int],
    labels: pd.DataFrame | None,
    notices: list[str],
    by_episode: bool,
) -> Backtest:
    """`watch` gives a component's verdicts after the baseline."""
    if labels is not None and (len(labels) != len(log.values) or set(names) - set(labels)):
        raise InputError("labels must have the log's rows, and a column for each component.")
    if baseline[0] > 1:
        skipped = f"Rows 1 to {baseline[0] - 1:,} come before the baseline and are not watched."
        notices = [*notices, skipped]
    start = baseline[1] + 1
    decisions, alarms, summary, windows = [], [], [], []
    for name in names:
        verdicts = list(watch(name))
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
    """The first and last position of each run of True."""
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
    """A turn the other way is an episode of its own."""
    episodes: list[dict[str, Any]] = []
    going_on: dict[str, dict[str, Any]] = {}
    for row, code, direction, since in verdicts:
        if code != ABNORMAL:
            going_on.clear()
        elif direction in going_on:
            going_on[direction]["until"] = row
        else:
            rows = {"row": row, "since": since or start, "until": row}
            going_on[direction] = {"name": name, "direction": direction, **rows}
            episodes.append(going_on[direction])
        start = row + 1
    return episodes


def _unmarked(marked: Array, spans: Array) -> int:
    """How many of these spans of rows hold no marked one."""
    before = np.cumsum(marked)
    return int((before[spans[:, 1]] == before[spans[:, 0] - 1]).sum())


def _windows(name: str, marked: Array, spans: Array) -> pd.DataFrame:
    first, last = stretches(marked).T
    starts, ends = (np.append(edge, np.inf) for edge in spans.T)
    nearest = np.searchsorted(ends, first)
    delay = np.where(starts[nearest] <= last, ends[nearest] - first, np.nan)
    columns = {"name": name, "first_row": first, "last_row": last, "delay": delay}
    return pd.DataFrame(columns).astype({"delay": "Int64"})
