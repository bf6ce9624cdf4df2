"""When the next test of an order can start, given the tests handed to the probes so far.

A schedule is immutable. `after(k)` is the schedule once component k has been handed out, and
`start` is the time at which the next test begins. The cost of an order needs nothing more.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from anomaly_core.common import Array, Method, Values
from anomaly_core.policies.realisations import draw_states
from anomaly_core.policies.setup import Setup
from anomaly_core.sequential import OperatingCharacteristic

_LONGEST_EXACT_TEST = 3_000  # readings; two probes with a longer test are simulated
_NEGLIGIBLE = 1e-14
_SEED = 20_140_501


@dataclass(frozen=True)
class OneProbe:
    """The schedule of one probe: a test is expected to start after the sum of earlier delays."""

    delays: Array
    start: float = 0.0

    def after(self, k: int) -> "OneProbe":
        """Return the schedule once component k has been handed out."""
        return OneProbe(self.delays, self.start + self.delays[k])


@dataclass(frozen=True)
class TwoProbes:
    """The exact schedule of two probes, from the law of the gap between their free times."""

    pmfs: list[Array]  # for each component, P(N = n) by n
    delays: Array  # their means
    gap: Array  # P(gap = g) by g
    work: float = 0.0  # the expected sum of the two free times

    @property
    def start(self) -> float:
        """The expected earlier free time, which is half of the sum minus the gap."""
        return (self.work - pmf_mean(self.gap)) / 2

    def after(self, k: int) -> "TwoProbes":
        """Return the schedule once component k has been handed out."""
        gap = next_gap(self.gap, self.pmfs[k])
        return TwoProbes(self.pmfs, self.delays, gap, self.work + self.delays[k])


@dataclass(frozen=True)
class SampledProbes:
    """The schedule of any number of probes, in many simulated runs at once."""

    samples: Array  # N, as components × runs
    free: Array  # when each probe is free, as probes × runs, earliest first

    @property
    def start(self) -> Array:
        """The earliest free time in each run."""
        return self.free[0]

    def after(self, k: Values) -> "SampledProbes":
        """Return the schedule once `k` has been handed out: one component, or one for each run."""
        taken = self.samples[k] if np.ndim(k) == 0 else self.samples[k, np.arange(len(k))]
        done, others = self.free[0] + taken, self.free[1:]
        # Insert the new free time among the others, which are sorted already.
        free = np.vstack([np.minimum(others, done), done])
        free[1:] = np.maximum(free[1:], others)
        return replace(self, free=free)


ProbeSchedule = OneProbe | TwoProbes | SampledProbes


def schedule_for(setup: Setup) -> ProbeSchedule:
    """Return the most exact empty schedule that the setup allows."""
    delays = setup.delays(setup.samples)
    if setup.probes == setup.count:
        return OneProbe(np.zeros(setup.count))  # nobody waits
    if setup.probes == 1:
        return OneProbe(delays)
    if not has_exact_gaps(setup):
        return sampled_schedule(setup)
    abnormal_chances = np.zeros(setup.count) if setup.exclusive else setup.priors
    pmfs = [
        add_pmfs((1 - chance) * length_pmf(normal), chance * length_pmf(abnormal))
        for chance, (normal, abnormal) in zip(abnormal_chances, setup.characteristics, strict=True)
    ]
    return TwoProbes(pmfs, delays, np.ones(1))


def has_exact_gaps(setup: Setup) -> bool:
    """Return whether there are two probes, with tests that are exact and short enough."""
    if setup.probes != 2 or setup.method not in (Method.EXACT, Method.QUADRATURE):
        return False
    longest = max(_longest(law) for pair in setup.characteristics for law in pair)
    return longest <= _LONGEST_EXACT_TEST


def sampled_schedule(setup: Setup, whole_search: bool = False) -> SampledProbes:
    """Return an empty schedule whose test lengths are drawn from their distributions.

    In the exclusive model a cost depends only on the tests before the culprit, which are all on
    normal components. The culprit is therefore drawn only if `whole_search` is set.
    """
    rng = np.random.default_rng(_SEED)
    runs = int(np.clip(2e7 / (setup.count * (setup.probes + 4)), 32, 20_000))
    abnormal = draw_states(setup.priors, setup.exclusive, rng, runs)
    abnormal &= whole_search or not setup.exclusive
    samples = [
        np.where(state, h1.draw(rng, runs), h0.draw(rng, runs))
        for state, (h0, h1) in zip(abnormal, setup.characteristics, strict=True)
    ]
    return SampledProbes(np.array(samples), np.zeros((setup.probes, runs), np.int64))


def finish_times_in_order(samples: Array, order: Iterable[int], probes: int) -> Array:
    """Return the time of each verdict, when a free probe takes the next component of `order`."""
    finish = samples.astype(np.int64)
    if probes == 1:
        for before, k in pairwise(order):  # several times faster than cumsum down the columns
            finish[k] += finish[before]
        return finish
    schedule = SampledProbes(samples, np.zeros((probes, samples.shape[1]), np.int64))
    for k in order:
        finish[k] += schedule.start
        schedule = schedule.after(k)
    return finish


def finish_times_shuffled(samples: Array, seed: np.random.SeedSequence, probes: int) -> Array:
    """Return the time of each verdict, when every run has its own random order."""
    count, runs = samples.shape
    orders = random_orders(np.random.default_rng(seed), count, runs)
    finish, run = np.empty((count, runs), np.int64), np.arange(runs)
    finish[orders, run] = finish_times_in_order(samples[orders, run], range(count), probes)
    return finish


def random_orders(rng: np.random.Generator, count: int, runs: int) -> Array:
    """Draw one random order of `count` components for each run, as the columns of an array."""
    return rng.permuted(np.tile(np.arange(count), (runs, 1)), axis=1).T


def next_gap(gap: Array, length: Array) -> Array:
    """Return the pmf of |gap − N|. It is linear in both pmfs, so neither needs to sum to 1."""
    signed, zero = np.convolve(gap, length[::-1]), len(length) - 1
    folded = add_pmfs(signed[zero:], signed[zero::-1])
    folded[0] /= 2
    return folded


def length_pmf(law: OperatingCharacteristic) -> Array:
    """Return P(N = n) for n = 0, 1, …, without the negligible tail."""
    kept = law.steps <= _longest(law)
    return np.bincount(law.steps[kept], law.probabilities[kept])


def add_pmfs(one: Array, other: Array) -> Array:
    """Add two pmfs entry by entry, padding the shorter one with zeros."""
    total = np.zeros(max(len(one), len(other)))
    total[: len(one)] = one
    total[: len(other)] += other
    return total


def pmf_mean(pmf: Array) -> float:
    """Return Σ n·pmf[n]."""
    return float(pmf @ np.arange(len(pmf)))


def _longest(law: OperatingCharacteristic) -> int:
    return int(law.steps[law.probabilities > _NEGLIGIBLE][-1])
