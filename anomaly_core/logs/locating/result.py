"""The result of `locate`: the ranking of the columns, and the suspects among them."""

import math
from collections.abc import Sequence

import pandas as pd

from anomaly_core.common import (
    Array,
    InputError,
    Progress,
    ResultDisplay,
    format_count,
    format_list,
    format_names,
    no_progress,
)
from anomaly_core.logs.baseline import present
from anomaly_core.logs.locating import wording
from anomaly_core.logs.locating.incident import Incident
from anomaly_core.logs.locating.sizes import size_of
from anomaly_core.logs.row_lookup import describe_row, with_times
from anomaly_core.reading import Log
from anomaly_core.search import Track

_ROUNDS_AFTER_ALARM = 5  # with no `until`, the incident ends this long after the first alarm
_RANKING = ["name", "group", "metric", "verdict", "direction", "change", "level", "usual", "size"]
_SUSPECTS = ["name", "direction", "change", "row", "level", "usual", "size", "group", "metric"]


class LocateResult(ResultDisplay):
    """Which columns changed and which stand out, as `locate` returns it.

    Attributes
    ----------
    answer : str
        The finding in one or two sentences.
    ranking : pandas.DataFrame
        Every column that was read, likeliest culprit first, which is by decreasing size.

        - `name`, `group`, `metric`: the column, its service, and the rest of its name.
        - `verdict`: "abnormal" if it changed, "normal" if it was cleared, or "undecided".
        - `direction`: "up" or "down".
        - `level`, `usual`, `change`: its median during the change, the baseline's median (its
          mean, if the median is 0), and the first divided by the second.
        - `size`: the largest distance from the usual level that two readings in a row reached, in
          spreads. A spread is about the baseline's standard deviation plus 2% of its level.
    suspects : pandas.DataFrame
        The columns that changed, in the same order: `name`, `direction`, `change`, `level`,
        `usual`, `size`, `group` and `metric` as above, and the `row` and `time` of the verdict.
    decisions : pandas.DataFrame
        Every column's `name`, the `first_row` and `last_row` of its test, and its `verdict`.
    cleared, undecided : list of str
        The columns that kept their level, and those with no verdict.
    unread : list of str
        The undecided columns of which no reading was taken.
    notices : tuple of str
        What was left out, never read or silent.
    baseline_rows : tuple of int
        The first and the last row of the baseline.
    since, last_row : int
        The first and the last row of the search.
    probes : int
        How many columns were read in each row.
    run : Run
        The search step by step. Its time 1 is the row `since`.

    Examples
    --------
    >>> from anomaly_core import locate
    >>> usual = [9, 10, 11, 10] * 10
    >>> table = pd.DataFrame({"web/cpu": usual + [11] * 3, "db/cpu": usual + [40] * 3})
    >>> locate(table, since=41).ranking[["group", "verdict"]].values.tolist()
    [['db', 'abnormal'], ['web', 'undecided']]
    """

    def __init__(
        self,
        log: Log,
        incident: Incident,
        baseline_rows: tuple[int, int],
        probes: int,
        policy: str,
        seed: int,
        notices: Sequence[str],
    ) -> None:
        self._log, self._incident = log, incident
        self.baseline_rows, self.since, self.probes = baseline_rows, incident.since, probes
        searched = incident.search(probes, policy, seed)
        self.decisions, self.run = searched.decisions, searched.run
        self.unread = [track.name for track in self.run.tracks if not len(track.times)]
        self.notices = (*notices, *self._blind_spots())
        table = self._measured()
        self.ranking = table[_RANKING]
        self.suspects = with_times(
            log, table.loc[table["verdict"] == "abnormal", _SUSPECTS].reset_index(drop=True)
        )

    @property
    def cleared(self) -> list[str]:
        """The columns that kept their usual level."""
        return self._declared("normal")

    @property
    def undecided(self) -> list[str]:
        """The columns that have no verdict."""
        return self._declared("undecided")

    @property
    def last_row(self) -> int:
        """The row at which the search ended."""
        return int(self.decisions["last_row"].max())

    @property
    def answer(self) -> str:
        """The finding in one or two sentences."""
        if self.suspects.empty:
            period = " to ".join(describe_row(self._log, r) for r in (self.since, self.last_row))
            columns, cleared = len(self.decisions), len(self.cleared)
            return wording.no_accusation(self.ranking, columns, cleared, period)
        first = self.suspects.iloc[0]
        row = int(first["row"])
        return wording.accusation(first, describe_row(self._log, row), row - self.since + 1)

    @property
    def others(self) -> str:
        """A sentence that lists the cleared and the undecided columns."""
        cleared, undecided = wording.listed(self.cleared), wording.listed(self.undecided)
        return f"Cleared: {cleared}. Undecided: {undecided}."

    def by_group(self) -> pd.DataFrame:
        """Sum the ranking up by service, likeliest culprit first.

        Returns
        -------
        pandas.DataFrame
            One row for each `group` that was read. `verdict` is "abnormal" if any of its columns
            changed, "normal" if all were cleared, and otherwise "undecided". `size` is that of its
            leading column, and `changed` counts the columns that changed. `metrics` describes
            them in words or, if none changed, the one that stands out most.
        """
        parts = zip(self._incident.names, self._incident.parts, strict=True)
        undecided = set(self.undecided)
        open_groups = {part.group for name, part in parts if name in undecided}
        rows = []
        for group, own in self.ranking.groupby("group", sort=False):
            changed = own[own["verdict"] == "abnormal"]
            verdict = (
                "abnormal" if len(changed) else "undecided" if group in open_groups else "normal"
            )
            described = [
                f"{c.metric} went {c.direction} {wording.amount(c.level, c.usual)}".strip()
                for c in (changed if len(changed) else own[:1]).itertuples()
                if c.level != c.usual
            ]
            metrics = "; ".join(described[:2])
            if described[2:]:
                metrics += f"; and {len(described) - 2:,} more"
            rows.append((group, verdict, own["size"].iloc[0], len(changed), metrics))
        return pd.DataFrame(rows, columns=["group", "verdict", "size", "changed", "metrics"])

    def probe_budget(self, progress: Progress = no_progress) -> pd.DataFrame:
        """Search again with fewer probes, and count the rows until the first suspect is found.

        Parameters
        ----------
        progress : callable, optional
            Called with the share of the work that is done. Raise an exception in it to stop.

        Returns
        -------
        pandas.DataFrame
            One row for each number of `probes`, with the rows that the policies `switching`,
            `index` and `random` (the median of five orders) take. The entry is missing if the
            search does not find this change.

        Raises
        ------
        InputError
            If there is no suspect.
        """
        if self.suspects.empty:
            raise InputError("Nobody changed, so there is no time to the culprit to compare.")
        first = self.suspects.iloc[0]
        return self._incident.rows_to_find(first["name"], first["direction"], progress)

    def _blind_spots(self) -> list[str]:
        notices, tracks = [], self.run.tracks
        if silent := [t.name for t in tracks if t.start and not len(t.times)]:
            notices.append(
                f"No readings came from {format_names(silent)}, which may itself be the trouble."
            )
        if skipped := [t.name for t in tracks if not t.start]:
            parts = list(zip(tracks, self._incident.parts, strict=True))
            reached = {part.group for track, part in parts if track.start}
            missed = {part.group: None for _, part in parts if part.group not in reached}
            said = (
                f"With {format_count(self.probes, 'probe')}, {len(skipped):,} of {len(tracks):,} "
                f"columns were never read: {format_list(skipped, 3)}."
            )
            if missed and any(part.metric for _, part in parts):
                said += f" Services with no column read: {format_list(missed)}."
            notices.append(said)
        return notices

    def _measured(self) -> pd.DataFrame:
        """Describe every column that was read, in the order of the ranking."""
        incident, tracks = self._incident, self.run.tracks
        tests = incident.tests(self.probes)
        changes = {
            k: tests[k].change(track.observations)
            for k, track in enumerate(tracks)
            if track.verdict == "abnormal"
        }
        last = incident.last_row(self.probes) - self.since + 1
        if changes and incident.until is None:
            first_alarm = min(tracks[k].finish for k in changes)
            last = min(
                last, first_alarm + _ROUNDS_AFTER_ALARM * incident.rows_per_round(self.probes)
            )
        rows = []
        for k, track in enumerate(tracks):
            if not len(track.times):
                continue
            readings, own = self._readings(k, track, last), incident.thresholds[k]
            size, direction, level = size_of(readings, own, incident.spreads[k])
            if k in changes:
                direction, _, level = changes[k]
            rows.append(
                {
                    "name": track.name,
                    **incident.parts[k]._asdict(),
                    "verdict": track.verdict,
                    "direction": direction,
                    "change": level / own.usual if own.usual else math.copysign(math.inf, level),
                    "row": self.since + track.finish - 1,
                    "level": level,
                    "usual": own.usual,
                    "size": size,
                }
            )
        rows.sort(key=lambda row: (-row["size"], row["row"]))
        return pd.DataFrame(rows, columns=[*_RANKING, "row"])

    def _readings(self, k: int, track: Track, last: int) -> Array:
        """Return what column k showed until step `last`, or all it showed if that is nothing."""
        if self.probes == len(self.run.tracks):  # its own probe stays on it after its verdict
            during = present(self._incident.values[self.since - 1 : self.since + last - 1, k])
        else:
            during = track.observations[track.times <= last]
        return during if len(during) else track.observations

    def _declared(self, verdict: str) -> list[str]:
        return self.decisions.loc[self.decisions["verdict"] == verdict, "name"].tolist()

    def _summary(self) -> str:
        return self.answer

    def _summary_table(self) -> pd.DataFrame:
        return self.ranking
