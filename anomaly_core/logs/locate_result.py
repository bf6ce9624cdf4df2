"""What `locate` found, as tables and in words."""

import math

import pandas as pd

from anomaly_core.common import InputError, Progress, ResultDisplay, format_names, no_progress
from anomaly_core.logs.locate_inputs import LocateInputs
from anomaly_core.logs.row_lookup import describe_row, with_times
from anomaly_core.reading import Log
from anomaly_core.search import tracks_of

CAUTION = (
    "A suspect is a changed component, not a proven cause: a fault disturbs its neighbours too."
)
_MOST_LISTED = 30
_SUSPECT = ["name", "direction", "change", "row", "level", "usual", "size"]


class LocateResult(ResultDisplay):
    """The result of `locate`.

    `answer` is a sentence. `suspects` has the components that changed, by the `size` of the change
    against their own spread; `change` is `level` over `usual`, and `row` that of the verdict.
    `decisions` has every verdict. In `run`, time 1 is the row `since`.
    """

    def __init__(
        self,
        log: Log,
        inquiry: LocateInputs,
        baseline_rows: tuple[int, int],
        probes: int,
        policy: str,
        seed: int,
        notices: list[str],
    ) -> None:
        self._log, self._inquiry = log, inquiry
        self.baseline_rows, self.since, self.probes = baseline_rows, inquiry.since, probes
        searched = inquiry.search(probes, policy, seed)
        self.decisions, self.run = searched.decisions, searched.run
        if silent := [t.name for t in tracks_of(self.run) if t.start and not len(t.times)]:
            said = f"No readings came from {format_names(silent)}, which may itself be the trouble."
            notices = [*notices, said]
        self.notices, self.suspects = tuple(notices), self._ranked()

    def _ranked(self) -> pd.DataFrame:
        rows = []
        for track, test in zip(tracks_of(self.run), self._inquiry.tests(self.probes), strict=True):
            if track.verdict == "abnormal":
                seen, row = test.change(track.observations), self.since + track.finish - 1
                rows.append(
                    (track.name, seen.direction, seen.ratio, row, seen.level, seen.usual, seen.size)
                )
        table = pd.DataFrame(rows, columns=_SUSPECT)
        ranked = table.sort_values(["size", "row"], ascending=[False, True], ignore_index=True)
        return with_times(self._log, ranked)

    @property
    def cleared(self) -> list[str]:
        return self._declared("normal")

    @property
    def undecided(self) -> list[str]:
        return self._declared("undecided")

    @property
    def last_row(self) -> int:
        """Where the search ended."""
        return int(self.decisions["last_row"].max())

    @property
    def answer(self) -> str:
        if self.suspects.empty:
            span = " to ".join(describe_row(self._log, row) for row in (self.since, self.last_row))
            if not self.undecided:
                return f"Nobody changed from {span}."
            left = f"{len(self.undecided):,} of {len(self.decisions):,}"
            return f"Nobody changed enough to tell from {span}: {left} remain undecided."
        first = self.suspects.iloc[0]
        rows = int(first["row"]) - self.since + 1
        return (
            f"{first['name']} went {first['direction']} {_amount(first['level'], first['usual'])}. "
            f"That was known at {describe_row(self._log, first['row'])}, {rows:,} "
            f"row{'s' * (rows != 1)} into the search."
        )

    @property
    def others(self) -> str:
        """Who is no suspect, in words."""
        return f"Cleared: {_listed(self.cleared)}. Undecided: {_listed(self.undecided)}."

    def probe_budget(self, progress: Progress = no_progress) -> pd.DataFrame:
        """The rows until the first suspect's verdict, by number of probes and by policy.

        `random` is the median of five orders. A search that misses the suspect has no figure.
        """
        if self.suspects.empty:
            raise InputError("Nobody changed, so there is no time to the culprit to compare.")
        return self._inquiry.rows_to_find(self.suspects["name"][0], progress)

    def _declared(self, verdict: str) -> list[str]:
        return self.decisions.loc[self.decisions["verdict"] == verdict, "name"].tolist()

    def _summary(self) -> str:
        return self.answer

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions if self.suspects.empty else self.suspects


def _listed(names: list[str]) -> str:
    return ", ".join(names) if 0 < len(names) <= _MOST_LISTED else format_names(names)


def _amount(level: float, usual: float) -> str:
    if usual > 0 and level >= 2 * usual:
        return f"to {_figure(level / usual, 2)} times its usual level"
    if usual > 0 and level > 0 and abs(level / usual - 1) >= 1e-3:
        return f"by {_figure(min(100 * abs(level / usual - 1), 99), 2)}%"
    apart = abs(level - usual) / max(abs(level), abs(usual), 1e-300)
    digits = 3 - math.floor(math.log10(min(max(apart, 1e-12), 1)))
    return f"from {_figure(usual, digits)} to {_figure(level, digits)}"


def _figure(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):,.15g}"
