"""The rows of one incident, which can be searched with any number of probes and any policy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from anomaly_core.common import MAX_PROBES, Array, Progress, checks
from anomaly_core.logs.locating.groups import ColumnName
from anomaly_core.logs.locating.probing import RoundRobin, across_groups
from anomaly_core.logs.locating.sizes import Spread
from anomaly_core.logs.replay import Replay, replay
from anomaly_core.logs.robust.sequential_test import ONSET_WINDOW, RobustTest, readings_to_clear
from anomaly_core.logs.robust.thresholds import Thresholds
from anomaly_core.policies import POLICIES, Queue, SearchProblem
from anomaly_core.search import Track

_DECIDING_ROWS = 30  # with no `until`, the rows that are read after the onset window
_DECIDING_ROUNDS = 3  # and the extra rounds through the columns, if the probes are few
_MOST_WAITING = 100_000  # readings, over all probes, that may be spent waiting for an onset
_BUDGETS = 10  # the most numbers of probes that `rows_to_find` compares
_RANDOM_ORDERS = 5  # odd, so that their median is one of them


@dataclass(frozen=True, eq=False)
class Incident:
    """The columns of a log with their thresholds, and the rows in which the trouble lies."""

    names: list[str]
    parts: Sequence[ColumnName]
    thresholds: Sequence[Thresholds]
    spreads: Sequence[Spread]
    values: Array  # rows × columns, for the whole log
    since: int
    until: int | None
    alpha: float  # for one column
    beta: float

    def rows_per_round(self, probes: int) -> int:
        """Return how many rows the probes need to read every column once."""
        return math.ceil(len(self.names) / probes)

    def last_row(self, probes: int) -> int:
        """Return the last row that may be read. A later change is taken for another incident."""
        if self.until is not None:
            return self.until
        rows = ONSET_WINDOW + _DECIDING_ROWS + _DECIDING_ROUNDS * (self.rows_per_round(probes) - 1)
        return min(len(self.values), self.since + rows - 1)

    def tests(self, probes: int) -> list[RobustTest]:
        """Build each column's test for a search with this many probes."""
        rows, clearing = self.last_row(probes) - self.since + 1, readings_to_clear(self.beta)
        window = min(rows, ONSET_WINDOW)
        if self.until is not None and rows > 2 * clearing:
            window = rows - clearing
        # A test counts readings, and with few probes a column is read in only some of the rows.
        readings = math.ceil(min(window * probes, _MOST_WAITING) / len(self.names))
        return [RobustTest(own, self.alpha, self.beta, readings) for own in self.thresholds]

    def search(self, probes: int, policy: str, seed: int) -> Replay:
        """Run one search. All columns have the same prior and the same cost."""
        tests, order = self.tests(probes), across_groups([part.group for part in self.parts])
        problem = SearchProblem(
            self.names,
            tests,
            characteristics=[tests[0].characteristics] * len(tests),
            probes=probes,
            own_order=[self.names[k] for k in order],
        )
        # Every other rule ties when all columns are alike, so it takes the services in turn.
        rules: dict[str, str | Queue] = {"switching": RoundRobin(order, probes), "random": "random"}
        rule = rules.get(checks.choice(policy, "policy", POLICIES), "own")
        return replay(problem, self.values[: self.last_row(probes)], self.since, rule, seed)

    def rows_to_find(self, name: str, direction: str, progress: Progress) -> pd.DataFrame:
        """Return the rows until this change is declared, by number of probes and by policy.

        An accusation counts only if it is about the same change: it must go the same way, and rest
        on a reading from before the column first came back within its thresholds.
        """
        k, most = self.names.index(name), min(len(self.names), MAX_PROBES)
        budgets = np.arange(1, most + 1)
        if most > _BUDGETS:
            budgets = np.unique(np.geomspace(1, most, _BUDGETS).round().astype(int))
        change_ends = self._end_of_change(k, direction)

        def rows(track: Track, probes: int) -> float:
            if track.verdict != "abnormal":
                return math.inf
            change = self.tests(probes)[k].change(track.observations)
            is_same = change.direction == direction and track.times[change.onset] <= change_ends
            return track.finish if is_same else math.inf

        seeds = {"switching": 1, "index": 1, "random": _RANDOM_ORDERS}
        table = pd.DataFrame(np.nan, pd.Index(budgets, name="probes"), list(seeds))
        for done, (probes, policy) in enumerate(product(budgets.tolist(), seeds), 1):
            runs = (self.search(probes, policy, seed).run for seed in range(seeds[policy]))
            table.loc[probes, policy] = np.median([rows(run.tracks[k], probes) for run in runs])
            progress(done / table.size)
        return table.replace(math.inf, np.nan).astype("Int64").reset_index()

    def _end_of_change(self, k: int, direction: str) -> float:
        """Return the step at which column k is normal again after two extreme readings."""
        side, own = 1 if direction == "up" else -1, self.thresholds[k]
        nearest = (side * own.limits)[side * own.limits > 0].min()
        scores = side * own.score(self.values[self.since - 1 : self.last_row(1), k])
        beyond = scores > nearest
        has_begun = np.maximum.accumulate(np.append(False, beyond[1:] & beyond[:-1]))
        back = np.flatnonzero(has_begun & (scores <= nearest))
        return int(back[0]) if len(back) else math.inf
