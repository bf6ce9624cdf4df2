"""The policy `switching`, applied to many simulated runs at once.

The readings are already drawn, so the task is only to find the time at which each is taken. A cell
is one component in one run. It is addressed by its flat position in an array of runs × components,
which `take` reads several times faster than a pair of positions.
"""

from collections.abc import Iterator

import numpy as np

from anomaly_core.common import Array
from anomaly_core.policies.posterior_index import CLEARLY_BETTER, PosteriorIndex
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.setup import Setup

_IDLE = -1
_BLOCK = 16_384  # readings whose indices are computed together; few enough to stay in the CPU cache


def reading_times(setup: Setup, draws: Realisations) -> Array:
    """Return the time step at which each of the drawn readings is taken."""
    if setup.probes == 1 and not setup.scenario.switch_delay:
        return _times_with_one_probe_and_no_delay(setup, draws)
    return _Runs(setup, draws).run()


def _times_with_one_probe_and_no_delay(setup: Setup, draws: Realisations) -> Array:
    """Solve the commonest case, in which every unfinished run takes one reading in every step."""
    size, runs = draws.samples.shape
    index = np.empty(len(draws.observations))
    for block, weight, remaining in _index_terms(setup, draws):
        np.divide(weight, remaining, out=index[block])
    unread = draws.offsets.T.copy()  # by cell, the position of the next reading
    waiting = index.take(unread)  # by cell, the index; negative once it is held or declared
    # The position after a test's last reading is the first of another. There the probe must leave.
    index[draws.offsets] = -np.inf
    times = np.empty(len(index), np.int64)

    # The longest runs come first, so that the unfinished ones are always at the front.
    durations = draws.samples.sum(axis=0)
    rows = np.argsort(-durations)
    unfinished = runs - np.cumsum(np.bincount(durations))[:-1]
    # By run: the cell that is held, its next reading, and the best cell that waits.
    held, at = np.empty((2, runs), np.int64)
    rival = rows * size + waiting.argmax(axis=1)[rows]
    rival_index, moving = np.empty(runs), np.arange(runs)
    for now, live in enumerate(unfinished.tolist(), 1):
        if now > 1:
            own = index.take(at[:live], mode="wrap")
            moving = np.flatnonzero(rival_index[:live] > own * CLEARLY_BETTER)
            cells = held.take(moving)
            waiting.put(cells, own.take(moving))
            unread.put(cells, at.take(moving))
        held[moving] = cells = rival.take(moving)
        at[moving] = unread.take(cells)
        waiting.put(cells, -1)
        own_rows = rows.take(moving)
        rival[moving] = cells = own_rows * size + waiting.take(own_rows, axis=0).argmax(axis=1)
        rival_index[moving] = waiting.take(cells)
        times[at[:live]] = now
        at[:live] += 1
    return times


class _Runs:
    """The general case: all runs with any number of probes and any delay, one step at a time."""

    def __init__(self, setup: Setup, draws: Realisations) -> None:
        self.count, runs = draws.samples.shape
        self.delay = setup.scenario.switch_delay
        self.weight_at, self.remaining_at = np.empty((2, len(draws.observations)))
        for block, weight, remaining in _index_terms(setup, draws):
            self.weight_at[block], self.remaining_at[block] = weight, remaining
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
        """Give each free probe the waiting component with the highest index."""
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
        """Return whether leaving the held component saves more than the delay costs."""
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


def _index_terms(setup: Setup, draws: Realisations) -> Iterator[tuple[slice, Array, Array]]:
    """Yield blocks of readings, with the index's numerator and denominator just before each."""
    posterior = PosteriorIndex(setup)
    for k, test in enumerate(setup.tests):
        gain, offset = test.design.line
        runs_per_block = max(1, int(_BLOCK / draws.samples[k].mean()))
        for first in range(0, draws.samples.shape[1], runs_per_block):
            runs = slice(first, first + runs_per_block)
            starts, lengths = draws.offsets[k, runs], draws.samples[k, runs]
            block, starts = slice(starts[0], starts[-1] + lengths[-1]), starts - starts[0]
            steps = gain * draws.observations[block] - offset
            steps[starts + lengths - 1] = 0  # no later reading needs it, and it may be huge
            earlier = np.cumsum(steps) - steps
            yield block, *posterior(k, earlier - earlier[starts].repeat(lengths))
