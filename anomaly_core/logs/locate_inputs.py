"""A question put to a log, which can be searched with any number of probes and any policy."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from anomaly_core.common import MAX_PROBES, Array, Progress
from anomaly_core.logs.replay import Replay, replay
from anomaly_core.logs.robust.sequential_test import RobustTest
from anomaly_core.logs.robust.thresholds import Thresholds
from anomaly_core.model import Component, Scenario
from anomaly_core.policies import Setup
from anomaly_core.search import tracks_of

_MOST_WAITING = 100_000  # readings, over all probes, spent on a change that may be yet to begin
_BUDGETS = 10  # how many numbers of probes are compared, at most
_RANDOM_ORDERS = 5  # odd, so that their median is one of them


@dataclass(frozen=True, eq=False)
class LocateInputs:
    names: list[str]
    lines: list[Thresholds]
    values: Array  # rows × components, up to the last row that may be read
    since: int
    slack: int  # the rows within which the change may begin
    alpha: float
    beta: float

    def tests(self, probes: int) -> list[RobustTest]:
        # A test counts readings, and with few probes a component gets one in only some rows.
        readings = math.ceil(min(self.slack * probes, _MOST_WAITING) / len(self.names))
        return [RobustTest(own, self.alpha, self.beta, readings) for own in self.lines]

    def search(self, probes: int, policy: str, seed: int) -> Replay:
        # Nobody is known to be likelier or costlier, and each test brings its own scale.
        parts = [Component(name=n, prior=0.5, cost=1, theta0=1, theta1=2) for n in self.names]
        tests = self.tests(probes)
        figures = [tests[0].characteristics] * len(tests)
        setup = Setup(Scenario(components=parts, probes=probes), list(tests), figures)
        return replay(setup, self.values, self.since, policy, seed)

    def rows_to_find(self, culprit: str, progress: Progress) -> pd.DataFrame:
        """By number of probes and by policy; missing where the search does not accuse it."""
        k, most = self.names.index(culprit), min(len(self.names), MAX_PROBES)
        budgets = np.arange(1, most + 1)
        if most > _BUDGETS:
            budgets = np.unique(np.geomspace(1, most, _BUDGETS).round().astype(int))
        seeds = {"switching": 1, "index": 1, "random": _RANDOM_ORDERS}
        table = pd.DataFrame(np.nan, pd.Index(budgets, name="probes"), list(seeds))
        for done, (probes, policy) in enumerate(product(budgets.tolist(), seeds), 1):
            runs = (self.search(probes, policy, seed).run for seed in range(seeds[policy]))
            tracks = (tracks_of(run)[k] for run in runs)
            rows = [t.finish if t.verdict == "abnormal" else math.inf for t in tracks]
            table.loc[probes, policy] = np.median(rows)
            progress(done / table.size)
        return table.replace(math.inf, np.nan).astype("Int64").reset_index()
