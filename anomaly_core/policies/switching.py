"""Our extension: a probe may leave a test half done, for a component that now looks better.

Each component keeps its LLR and its boundaries, so its error rates do not change. Its index is
the paper's, with the posterior for the prior and the samples still to come for E[N]. A probe
leaves when putting the better components first saves more than the delay costs.
"""

import numpy as np
from scipy import special

from anomaly_core.aliases import Array
from anomaly_core.policies.base import Policy
from anomaly_core.preparation import Setup
from anomaly_core.scenario import Scenario
from anomaly_core.world import World

_IDLE = -1
_PATIENCE = 2.0  # the fall in LLR after which a probe has usually moved on


class Switching(Policy):
    reads_observations = True

    def obstacle(self, scenario: Scenario) -> str | None:
        if scenario.test == "sprt":
            return None
        return (
            "Switching is defined for the SPRT only: it ranks components by the posterior that "
            "the SPRT's likelihood ratio gives, and a composite test has no such ratio."
        )

    def finish_times(self, setup: Setup, world: World) -> Array:
        return self.observation_times(setup, world)[world.offsets + world.samples - 1]

    def observation_times(self, setup: Setup, world: World) -> Array:
        return _Search(setup, world).run()

    def work(self, setup: Setup, runs: int) -> float:
        steps = setup.averaged(setup.samples).sum()
        return steps * (runs * (4 + setup.count / 25) + 2_000)


def outlook(setup: Setup, k: Array, llr: Array) -> tuple[Array, Array]:
    """The cost of making component k wait one step, and how long it would hold the others up.

    In the exclusive model the first lacks the posterior's normaliser, which all components share.
    """
    designs = [test.design for test in setup.tests]
    drifts = np.array([[d.llr(d.theta0, 1), d.llr(d.theta1, 1)] for d in designs]).T
    samples = setup.ranking_samples
    # Wald's identity: evidence already gathered shortens the test by its amount over the drift.
    normal, abnormal = (np.maximum(1, samples[h][k] - llr / drifts[h][k]) for h in (0, 1))
    if not setup.scenario.switch_delay:
        # When leaving is free, a normal component keeps the probe only until it looks normal.
        normal = np.minimum(normal, 1 - _PATIENCE / drifts[0][k])
    if setup.exclusive:
        return setup.weights[k] * np.exp(np.minimum(llr, 200)), normal
    belief = special.expit(special.logit(setup.priors)[k] + llr)
    return belief * setup.costs[k], belief * abnormal + (1 - belief) * normal


class _Search:
    """Every run of a world, advanced one time step at a time."""

    def __init__(self, setup: Setup, world: World) -> None:
        count, runs = world.samples.shape
        self.delay = setup.scenario.switch_delay
        self.weight_at, self.remaining_at = _outlook_before_each(setup, world)
        self.times = np.empty(len(world.observations), np.int64)
        # By run and component: the next observation, one past the last, and the outlook.
        self.next = world.offsets.T.copy()
        self.end = self.next + world.samples.T
        self.weight, self.remaining = self.weight_at[self.next], self.remaining_at[self.next]
        self.waiting = self.weight / self.remaining  # the index; −1 once held or declared
        # By run and probe: the component held, and the time until which the probe is moving.
        self.held = np.full((runs, setup.probes), _IDLE)
        self.ready = np.zeros((runs, setup.probes), np.int64)
        self.untaken = np.full(runs, count)  # how many components wait
        self.now = np.zeros(runs, np.int64)

    def run(self) -> Array:
        live = np.arange(len(self.held))
        while live.size:
            self._fill(live)
            self._switch(live)
            self._observe(live)
            live = live[(self.untaken[live] > 0) | (self.held[live] != _IDLE).any(axis=1)]
        return self.times

    def _fill(self, runs: Array) -> None:
        """A free probe takes the best waiting component at once, as in any order."""
        while True:
            runs = runs[(self.untaken[runs] > 0) & (self.held[runs] == _IDLE).any(axis=1)]
            if not runs.size:
                return
            best = self.waiting[runs].argmax(axis=1)
            self.held[runs, self.held[runs].argmin(axis=1)] = best
            self.waiting[runs, best] = -1
            self.untaken[runs] -= 1

    def _switch(self, runs: Array) -> None:
        runs = runs[self.untaken[runs] > 0]  # so every probe holds something
        for _ in range(self.held.shape[1]):
            rows, held = runs[:, None], self.held[runs]
            index = self.weight[rows, held] / self.remaining[rows, held]
            index[self.ready[runs] > self.now[rows]] = np.inf  # it is on its way
            probe, own = index.argmin(axis=1), index.min(axis=1)
            best = self.waiting[runs].argmax(axis=1)
            leaves = self.waiting[runs, best] > own * (1 + 1e-9)
            if self.delay:
                leaves[leaves] = self._pays(runs[leaves], probe[leaves], own[leaves])
            runs, probe, own, best = runs[leaves], probe[leaves], own[leaves], best[leaves]
            if not runs.size:
                return
            self.waiting[runs, self.held[runs, probe]] = own
            self.waiting[runs, best] = -1
            self.held[runs, probe], self.ready[runs, probe] = best, self.now[runs] + self.delay

    def _pays(self, runs: Array, probe: Array, own: Array) -> Array:
        """Whether falling back to its place in the queue saves more than the delay costs."""
        ahead = np.maximum(self.waiting[runs] - own[:, None], 0) * self.remaining[runs]
        saved = ahead.sum(axis=1) * self.remaining[runs, self.held[runs, probe]]
        undeclared = self.next[runs] < self.end[runs]
        return saved > self.delay * (self.weight[runs] * undeclared).sum(axis=1)

    def _observe(self, live: Array) -> None:
        # Steps in which every probe of a run is on its way are skipped.
        ready = np.where(self.held[live] == _IDLE, np.iinfo(np.int64).max, self.ready[live])
        self.now[live] = np.maximum(self.now[live], ready.min(axis=1)) + 1
        row, probe = np.nonzero(ready < self.now[live, None])
        runs = live[row]
        k = self.held[runs, probe]
        at = self.next[runs, k]
        self.times[at] = self.now[runs]
        self.next[runs, k] = at = at + 1
        declared = at == self.end[runs, k]
        self.held[runs[declared], probe[declared]] = _IDLE
        at -= declared
        self.weight[runs, k], self.remaining[runs, k] = self.weight_at[at], self.remaining_at[at]


def _outlook_before_each(setup: Setup, world: World) -> tuple[Array, Array]:
    """`outlook` just before each observation, from the earlier ones of the same test alone."""
    k = np.repeat(np.arange(setup.count), world.samples.sum(axis=1))
    gains, offsets = np.array([test.design.line for test in setup.tests]).T
    steps = gains[k] * world.observations - offsets[k]
    steps[world.offsets + world.samples - 1] = 0  # never looked back on, and possibly huge
    earlier = np.cumsum(steps) - steps
    llr = earlier - np.repeat(earlier[world.offsets.ravel()], world.samples.ravel())
    return outlook(setup, k, llr)
