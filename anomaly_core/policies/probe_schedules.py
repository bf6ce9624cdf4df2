"""When the next test can start, given the tests handed to the probes so far.

A clock is immutable: `after(k)` is the clock once component k has been handed out, and `start`
is the expected time at which the next one begins. That is all the cost of an order needs.
"""

from dataclasses import dataclass, replace

import numpy as np

from anomaly_core.common import Array, Method, Values
from anomaly_core.policies.setup import Setup
from anomaly_core.sequential import OperatingCharacteristic

_LONGEST_LAW = 3_000
_NEGLIGIBLE = 1e-14
_SEED = 20_140_501


@dataclass(frozen=True)
class OneProbe:
    delays: Array
    start: float = 0.0

    def after(self, k: int) -> "OneProbe":
        return OneProbe(self.delays, self.start + self.delays[k])


@dataclass(frozen=True)
class TwoProbes:
    """Carries the law of the gap between the two probes' free times."""

    laws: list[Array]  # P(N = n), by n
    delays: Array  # their means
    gap: Array
    work: float = 0.0  # the expected sum of the two free times

    @property
    def start(self) -> float:
        return (self.work - mean(self.gap)) / 2

    def after(self, k: int) -> "TwoProbes":
        gap = next_gap(self.gap, self.laws[k])
        return TwoProbes(self.laws, self.delays, gap, self.work + self.delays[k])


@dataclass(frozen=True)
class SampledProbes:
    """Many runs at once, with sample sizes drawn from their laws."""

    samples: Array  # components × runs
    free: Array  # probes × runs, earliest first

    @property
    def start(self) -> Array:
        return self.free[0]

    def after(self, k: Values) -> "SampledProbes":
        """`k` is one component, or one for each run."""
        taken = self.samples[k] if np.ndim(k) == 0 else self.samples[k, np.arange(len(k))]
        done, others = self.free[0] + taken, self.free[1:]
        free = np.vstack([np.minimum(others, done), done])
        free[1:] = np.maximum(free[1:], others)
        return replace(self, free=free)


ProbeSchedule = OneProbe | TwoProbes | SampledProbes


def schedule_for(setup: Setup) -> ProbeSchedule:
    delays = setup.delays(setup.samples)
    if setup.probes == setup.count:
        return OneProbe(np.zeros(setup.count))  # nobody waits
    if setup.probes == 1:
        return OneProbe(delays)
    if not has_exact_gaps(setup):
        return sampled_schedule(setup)
    shares = np.zeros(setup.count) if setup.exclusive else setup.priors
    laws = [
        added((1 - share) * dense(normal), share * dense(abnormal))
        for share, (normal, abnormal) in zip(shares, setup.characteristics, strict=True)
    ]
    return TwoProbes(laws, delays, np.ones(1))


def has_exact_gaps(setup: Setup) -> bool:
    if setup.probes != 2 or setup.method not in (Method.EXACT, Method.QUADRATURE):
        return False
    return max(_needed(law) for pair in setup.characteristics for law in pair) <= _LONGEST_LAW


def sampled_schedule(setup: Setup, whole_search: bool = False) -> SampledProbes:
    """For costs, what precedes an abnormal component in the exclusive model is all normal."""
    rng = np.random.default_rng(_SEED)
    runs = int(np.clip(2e7 / (setup.count * (setup.probes + 4)), 32, 20_000))
    abnormal = draw_states(setup, rng, runs) & (whole_search or not setup.exclusive)
    samples = [
        np.where(state, h1.draw(rng, runs), h0.draw(rng, runs))
        for state, (h0, h1) in zip(abnormal, setup.characteristics, strict=True)
    ]
    return SampledProbes(np.array(samples), np.zeros((setup.probes, runs), np.int64))


def draw_states(setup: Setup, rng: np.random.Generator, runs: int) -> Array:
    """Which components are abnormal: components × runs."""
    if setup.exclusive:
        return np.arange(setup.count)[:, None] == rng.choice(setup.count, runs, p=setup.priors)
    return rng.random((setup.count, runs)) < setup.priors[:, None]


def next_gap(gap: Array, law: Array) -> Array:
    """The law of |gap − N|. It is linear in both, so neither needs to sum to 1."""
    signed, zero = np.convolve(gap, law[::-1]), len(law) - 1
    folded = added(signed[zero:], signed[zero::-1])
    folded[0] /= 2
    return folded


def dense(law: OperatingCharacteristic) -> Array:
    kept = law.steps <= _needed(law)
    return np.bincount(law.steps[kept], law.probabilities[kept])


def added(one: Array, other: Array) -> Array:
    total = np.zeros(max(len(one), len(other)))
    total[: len(one)] = one
    total[: len(other)] += other
    return total


def mean(law: Array) -> float:
    return float(law @ np.arange(len(law)))


def _needed(law: OperatingCharacteristic) -> int:
    return int(law.steps[law.probabilities > _NEGLIGIBLE][-1])
