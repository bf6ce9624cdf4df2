"""Our extension: a probe may leave a test half done, for a component that now looks better.

Each component keeps its LLR and its boundaries, so its error rates do not change. Its index is
the paper's, with the posterior for the prior and the samples still to come for E[N]. A probe
leaves when putting the better components first saves more than the delay costs.
"""

import numpy as np
from scipy import special

from anomaly_core.common import Array
from anomaly_core.model import Scenario
from anomaly_core.policies.base import Policy
from anomaly_core.policies.setup import Setup
from anomaly_core.policies.world import World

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
    """Every run of a world, advanced one time step at a time.

    A cell is one component in one run: a flat position in the arrays of runs × components, which
    `take` reads several times faster than a pair of positions.
    """

    def __init__(self, setup: Setup, world: World) -> None:
        self.count, runs = world.samples.shape
        self.delay = setup.scenario.switch_delay
        self.weight_at, self.remaining_at = _outlook_before_each(setup, world)
        self.index_at = self.weight_at / self.remaining_at
        self.times = np.empty(len(world.observations), np.int64)
        # By cell: the next observation, one past the last, and the index; −1 once held or declared.
        self.next = world.offsets.T.copy()
        self.end = np.add(self.next, world.samples.T, order="C")
        self.waiting = self.index_at.take(self.next)
        # By probe and run: the cell held, and the time until which the probe is moving.
        self.held = np.full((setup.probes, runs), _IDLE)
        self.ready = np.zeros((setup.probes, runs), np.int64)
        # By run: the waiting cell with the highest index, and how many are not declared yet.
        self.best = self._best_of(np.arange(runs))
        self.undeclared = np.full(runs, self.count)
        self.now = np.zeros(runs, np.int64)

    def run(self) -> Array:
        live = np.arange(len(self.now))
        while live.size:
            self._fill(live)
            self._switch(live)
            self._observe(live)
            live = live[self.undeclared.take(live) > 0]
        return self.times

    def _best_of(self, runs: Array) -> Array:
        return runs * self.count + self.waiting.take(runs, axis=0).argmax(axis=1)

    def _take_best(self, probe: Array, runs: Array) -> None:
        self.held[probe, runs] = best = self.best.take(runs)
        self.waiting.put(best, -1)
        self.best[runs] = self._best_of(runs)

    def _fill(self, runs: Array) -> None:
        """A free probe takes the best waiting component at once, as in any order."""
        while True:
            runs = runs[self.held.take(runs, axis=1).min(axis=0) == _IDLE]
            runs = runs[self.waiting.take(self.best.take(runs)) >= 0]
            if not runs.size:
                return
            self._take_best(self.held.take(runs, axis=1).argmin(axis=0), runs)

    def _switch(self, runs: Array) -> None:
        runs = runs[self.undeclared.take(runs) > len(self.held)]  # so every probe holds something
        for _ in self.held:
            index = self.index_at.take(self.next.take(self.held.take(runs, axis=1)))
            if self.delay:
                index[self.ready.take(runs, axis=1) > self.now.take(runs)] = np.inf  # on its way
            own = index.min(axis=0)
            leaving = np.flatnonzero(self.waiting.take(self.best.take(runs)) > own * (1 + 1e-9))
            runs, probe, own = runs[leaving], index[:, leaving].argmin(axis=0), own[leaving]
            if self.delay:
                pays = self._pays(runs, probe, own)
                runs, probe, own = runs[pays], probe[pays], own[pays]
            if not runs.size:
                return
            self.waiting.put(self.held[probe, runs], own)
            self._take_best(probe, runs)
            self.ready[probe, runs] = self.now.take(runs) + self.delay

    def _pays(self, runs: Array, probe: Array, own: Array) -> Array:
        """Whether falling back to its place in the queue saves more than the delay costs."""
        at = self.next[runs]
        weight, remaining = (a.take(at, mode="clip") for a in (self.weight_at, self.remaining_at))
        ahead = np.maximum(self.waiting[runs] - own[:, None], 0) * remaining
        saved = ahead.sum(axis=1) * self.remaining_at.take(self.next.take(self.held[probe, runs]))
        return saved > self.delay * (weight * (at < self.end[runs])).sum(axis=1)

    def _observe(self, live: Array) -> None:
        held, now = self.held.take(live, axis=1), self.now.take(live)
        looking = held != _IDLE
        if self.delay:  # steps in which every probe of a run is on its way are skipped
            ready = np.where(looking, self.ready.take(live, axis=1), np.iinfo(np.int64).max)
            now = np.maximum(now, ready.min(axis=0))
            looking = ready <= now
        self.now[live] = now = now + 1
        cells = held[looking]
        at = self.next.take(cells)
        self.times[at] = np.broadcast_to(now, held.shape)[looking]
        self.next.put(cells, at := at + 1)
        probe, row = np.divmod(np.flatnonzero(looking)[at == self.end.take(cells)], len(live))
        self.held[probe, live[row]] = _IDLE
        np.subtract.at(self.undeclared, live[row], 1)


def _outlook_before_each(setup: Setup, world: World) -> tuple[Array, Array]:
    """`outlook` just before each observation, from the earlier ones of the same test alone."""
    k = np.repeat(np.arange(setup.count), world.samples.sum(axis=1))
    gains, offsets = np.array([test.design.line for test in setup.tests]).T
    steps = gains[k] * world.observations - offsets[k]
    steps[world.offsets + world.samples - 1] = 0  # never looked back on, and possibly huge
    earlier = np.cumsum(steps) - steps
    llr = earlier - np.repeat(earlier[world.offsets.ravel()], world.samples.ravel())
    return outlook(setup, k, llr)
