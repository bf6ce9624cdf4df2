"""What every sequential test offers, and the simulated figures that any test can fall back on."""

import math
from typing import ClassVar

import numpy as np

from anomaly_core.common import MAX_STEPS, Array, LimitError, Method, cached_property
from anomaly_core.families import kl_divergence
from anomaly_core.sequential.design import Design, Range
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic
from anomaly_core.sequential.sampling import Outcomes, sampler
from anomaly_core.sequential.stopping_rule import UNDECIDED, StatisticPath, StoppingRule

PILOT_RUNS = 64
_MOST_RUNS = 40_000
DRAWS_PER_SECOND = 5e6  # nominal: turns a design's budget into a number of runs


class SequentialTest(StoppingRule):
    """A rule that watches one component and stops with a verdict.

    Define `scan`, and the test can be planned, ordered, traced and simulated. `self.design`
    holds the component's `family`, `theta0`, `theta1`, `alpha` and `beta`.
    """

    boundary_rules: ClassVar[tuple[str, ...]] = ("wald",)  # the default comes first
    # The effort of a scan, in units of the quickest observation: per observation, and per step.
    scan_effort: ClassVar[tuple[float, float]] = (0, 0)

    def __init__(self, design: Design) -> None:
        self.design = design

    def statistic_path(self, observations: Array) -> StatisticPath:
        n = np.arange(1, len(observations) + 1)
        unknown = np.full(len(n), np.nan)
        return StatisticPath(self.design.llr(np.cumsum(observations), n), unknown, unknown)

    def log_bayes_factors(self, observations: Array) -> Array:
        """The log Bayes factor of abnormal against normal, after each observation."""
        n = np.arange(1, len(observations) + 1)
        return self.design.log_bayes_factor(np.cumsum(observations), n)

    @property
    def llr_drifts(self) -> tuple[float, float]:
        """What one observation is expected to add to `current_llr`: when normal, when abnormal."""
        design = self.design
        return design.llr(design.theta0, 1), design.llr(design.theta1, 1)

    def operating_characteristic(self, prior: Range) -> OperatingCharacteristic:
        # Seeded from the design: a plan never changes, yet components err independently.
        key = np.array([self.design.theta0, self.design.theta1, *prior]).view(np.uint64)
        rng = np.random.default_rng(key.tolist())
        pilot = run_test(self, prior, rng, PILOT_RUNS).samples.mean()
        runs = int(np.clip(self.design.budget * DRAWS_PER_SECOND / pilot, PILOT_RUNS, _MOST_RUNS))
        outcomes = run_test(self, prior, rng, runs)
        steps, counts = np.unique(outcomes.samples, return_counts=True)
        alarms = float(outcomes.alarms.mean())
        return OperatingCharacteristic(
            steps, counts / runs, alarms, 1 - alarms, Method.SIMULATION, runs
        )

    def textbook_samples_at(self, theta: float) -> float:
        """The paper's closed form for E[N]: here, the asymptote of the composite tests."""
        design, (lower, upper) = self.design, self._textbook_bounds()
        times = [
            bound / max(kl_divergence(design.family, theta, edge), 1e-300)
            for bound, edge, other in [
                (upper, design.theta0, design.theta1),
                (-lower, design.theta1, design.theta0),
            ]
            if (theta - edge) * (other - edge) > 0  # θ is outside this edge's hypothesis
        ]
        return float(min(times))

    def _textbook_bounds(self) -> tuple[float, float]:
        return math.log(self.design.beta), -math.log(self.design.alpha)

    @cached_property
    def characteristics(self) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
        """Under H0 and under H1."""
        return self.operating_characteristic(self.design.normal), self.operating_characteristic(
            self.design.abnormal
        )

    @cached_property
    def textbook_sample_sizes(self) -> list[float]:
        averages = []
        for prior in (self.design.normal, self.design.abnormal):
            thetas, weights = self.design.nodes(prior)
            averages.append(float(weights @ [self.textbook_samples_at(t) for t in thetas.tolist()]))
        return averages


def run_test(
    test: SequentialTest, prior: Range, rng: np.random.Generator, runs: int, keep: bool = False
) -> Outcomes:
    """Feed `runs` copies of a test with drawn observations until each has stopped."""
    draw = sampler(test.design.family, prior, rng, runs)
    typical = min(test.design.typical_samples(theta) for theta in prior)
    # A run's N times its verdict: one array to write into is twice as quick as two.
    ends, blocks = np.empty(runs, np.int32), []
    active, carried, seen = np.arange(runs), np.zeros((test.memory, runs)), 0
    drawn = 0
    while active.size:
        if seen > MAX_STEPS or drawn > 25 * MAX_STEPS:
            raise LimitError(
                f"A simulated test had no verdict after {seen:,} observations. "
                "Move theta0 and theta1 further apart, or allow larger errors."
            )
        steps = _block_length(active.size, seen, typical)
        observations = draw(steps, active)
        n = np.arange(seen + 1, seen + steps + 1)[:, None]
        verdicts, carried = test.scan(observations, n, carried)
        if keep:
            blocks.append((active, n, observations))
        if steps == 1:
            first, verdict = 0, verdicts[0]
        else:
            first = (verdicts != UNDECIDED).argmax(axis=0)
            verdict = verdicts[first, np.arange(active.size)]
        # Writing for every active run is cheaper than selecting the ones that stopped.
        ends[active if seen else slice(None)] = verdict * (np.int32(seen + 1) + first)
        going = (verdict == UNDECIDED).nonzero()[0]
        seen, drawn = seen + steps, drawn + observations.size
        active, carried = active.take(going), carried.take(going, axis=1)
    return Outcomes(np.abs(ends), ends > 0, blocks)


def _block_length(runs: int, seen: int, typical: float) -> int:
    """Enough steps at once to hide NumPy's overhead, yet few draws wasted past a verdict."""
    for_overhead = min(1024 // runs, 2 * typical + seen)
    for_long_tests = min(max(typical, seen) / 8, 2**17 // runs)
    return max(1, int(for_overhead), int(for_long_tests))
