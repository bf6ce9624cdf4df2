"""Watching many columns at once, each against a baseline that moves along with it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, Progress
from anomaly_core.logs.robust.scores import Score
from anomaly_core.logs.robust.sequential_test import ONSET_WINDOW, RobustTest, readings_to_clear
from anomaly_core.logs.robust.thresholds import (
    DIRECTIONS,
    RUN_LENGTHS,
    Thresholds,
    thresholds_from_baseline,
)
from anomaly_core.sequential import ABNORMAL, UNDECIDED

_LEAST_BASELINE = 1_000  # readings; a shorter baseline grows to this before it forgets any
# Finding the thresholds is most of the work. It is done again when a quarter of the baseline is
# new. If only 5% is new, it is done when a test raises an alarm or is slow to clear, and that test
# is rerun.
_REFIT_SHARE, _REFIT_SHARE_IN_DOUBT = 0.25, 0.05
_BLOCK = 56  # readings that are judged at once; enough to clear a quiet column


class Decision(NamedTuple):
    """The end of one test. Positions count a column's readings from 0."""

    position: int
    verdict: int
    direction: str = ""  # of an alarm
    onset: int = 0  # the position at which an alarm's change most likely began
    pause: int = 0  # the readings that the test took before the onset


class Watch:
    """Runs the robust test along each column, and starts it again after every verdict.

    `columns` hold no missing values, and the first `baselines[k]` readings of column k are its
    first baseline.
    """

    def __init__(
        self,
        columns: Sequence[Array],
        baselines: Sequence[int],
        direction: str,
        alpha: float,
        beta: float,
    ) -> None:
        self._columns, self._direction, self._limits = columns, direction, (alpha, beta)
        self._lengths = np.array([len(column) for column in columns])
        self._flat, self._offsets = (
            np.concatenate(columns),
            np.cumsum(self._lengths) - self._lengths,
        )
        self._memory = np.maximum(baselines, _LEAST_BASELINE)
        self._start = np.array(baselines)  # the position of the current test's first reading
        self._fitted_at = np.zeros(len(columns), int)
        self._fits: dict[int, Thresholds] = {}
        # The same fits with one column for each: three rows for the score, then the thresholds.
        self._table = np.empty((3 + len(RUN_LENGTHS) * len(DIRECTIONS[direction]), len(columns)))

    def run(self, progress: Progress) -> list[list[Decision]]:
        """Return each column's decisions. The last is undecided if the readings ran out."""
        decisions: list[list[Decision]] = [[] for _ in self._columns]
        usual_length = ONSET_WINDOW + readings_to_clear(self._limits[1])
        total = max(1, (self._lengths - self._start).sum())
        while (active := np.flatnonzero(self._start < self._lengths)).size:
            for k in active[self._new_share(active) >= _REFIT_SHARE].tolist():
                self._refit(k)
            counts, verdicts = self._next_verdicts(active)
            is_stale = self._new_share(active) >= _REFIT_SHARE_IN_DOUBT
            for k, count, verdict, stale in zip(
                *(a.tolist() for a in (active, counts, verdicts, is_stale)), strict=True
            ):
                if stale and (verdict == ABNORMAL or count > usual_length):
                    self._refit(k)
                else:
                    decisions[k].append(self._decision(k, count, verdict))
                    self._start[k] += count
            progress(1 - (self._lengths - self._start).sum() / total)
        return decisions

    def _new_share(self, active: Array) -> Array:
        fitted_at = self._fitted_at[active]
        return (self._start[active] - fitted_at) / np.clip(fitted_at, 1, self._memory[active])

    def _refit(self, k: int) -> None:
        self._fitted_at[k] = at = self._start[k]
        recent = self._columns[k][max(0, at - self._memory[k]) : at]
        self._fits[k] = fit = thresholds_from_baseline(recent, self._limits[0] / 2, self._direction)
        self._table[:, k] = *fit.score, *fit.limits

    def _test(self, thresholds: Thresholds) -> RobustTest:
        return RobustTest(thresholds, *self._limits, ONSET_WINDOW, never_blind=True)

    def _next_verdicts(self, active: Array) -> tuple[Array, Array]:
        """Run one test on each active column, and return its length and its verdict."""
        left = self._lengths[active] - self._start[active]
        counts, verdicts = left.copy(), np.full(len(active), UNDECIDED)
        going, seen = np.arange(len(active)), 0
        state = np.zeros((len(self._table) - 3, len(active)))
        while going.size:
            these = active[going]
            table, n = self._table[:, these], seen + 1 + np.arange(_BLOCK)[:, None]
            joint = self._fits[these[0]]._replace(score=Score(*table[:3]), limits=table[3:])
            block = self._flat.take(self._offsets[these] + self._start[these] + n - 1, mode="clip")
            judged, state = self._test(joint).scan(block, n, state)
            stops = (judged != UNDECIDED) & (n <= left[going])
            first, ended = stops.argmax(axis=0), stops.any(axis=0)
            counts[going[ended]] = seen + 1 + first[ended]
            verdicts[going[ended]] = judged[first[ended], ended]
            seen += _BLOCK
            goes_on = ~ended & (seen < left[going])
            going, state = going[goes_on], state[:, goes_on]
        return counts, verdicts

    def _decision(self, k: int, count: int, verdict: int) -> Decision:
        start = int(self._start[k])
        if verdict != ABNORMAL:
            return Decision(start + count - 1, verdict)
        change = self._test(self._fits[k]).change(self._columns[k][start : start + count])
        return Decision(
            start + count - 1, verdict, change.direction, start + change.onset, change.onset
        )
