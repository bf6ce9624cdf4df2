"""The rule in `switching`, applied to every run of a world at once."""

import numpy as np

from anomaly_core.common import Array
from anomaly_core.policies.posterior_index import CLEARLY_BETTER, PosteriorIndex
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.setup import Setup

_IDLE = -1


class VectorisedSwitching:
    """Every run of a draws, advanced one time step at a time.

    A cell is one component in one run: a flat position in the arrays of runs × components, which
    `take` reads several times faster than a pair of positions.
    """

    def __init__(self, setup: Setup, draws: Realisations) -> None:
        self.count, runs = draws.samples.shape
        self.delay = setup.scenario.switch_delay
        self.weight_at, self.remaining_at = _outlook_before_each(setup, draws)
        self.index_at = self.weight_at / self.remaining_at
        self.times = np.empty(len(draws.observations), np.int64)
        # By cell: the next observation, one past the last, and the index; −1 once held or declared.
        self.next = draws.offsets.T.copy()
        self.end = np.add(self.next, draws.samples.T, order="C")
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
            leaving = np.flatnonzero(self.waiting.take(self.best.take(runs)) > own * CLEARLY_BETTER)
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


def _outlook_before_each(setup: Setup, draws: Realisations) -> tuple[Array, Array]:
    """The outlook just before each observation, from the earlier ones of the same test alone."""
    k = np.repeat(np.arange(setup.count), draws.samples.sum(axis=1))
    gains, offsets = np.array([test.design.line for test in setup.tests]).T
    steps = gains[k] * draws.observations - offsets[k]
    steps[draws.offsets + draws.samples - 1] = 0  # never looked back on, and possibly huge
    earlier = np.cumsum(steps) - steps
    llr = earlier - np.repeat(earlier[draws.offsets.ravel()], draws.samples.ravel())
    return PosteriorIndex(setup)(k, llr)
