"""The base class of tests with a probability model, and the simulation of such a test."""

import math
from typing import ClassVar

import numpy as np

from anomaly_core.common import MAX_STEPS, Array, LimitError, Method, cached_property
from anomaly_core.families import kl_divergence
from anomaly_core.sequential.design import Design, Range
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic, mixture
from anomaly_core.sequential.sampling import Outcomes, sampler
from anomaly_core.sequential.stopping_rule import (
    ABNORMAL,
    NORMAL,
    TOUCH,
    UNDECIDED,
    Characteristics,
    StatisticPath,
    StoppingRule,
)

PILOT_RUNS = 64
_MOST_RUNS, _FORECAST_RUNS = 40_000, 4_000
DRAWS_PER_SECOND = 5e6  # nominal: turns a design's budget into a number of runs


class SequentialTest(StoppingRule):
    """The base class for a sequential test of your own.

    Define `scan`, and pass the class as a scenario's `test`. It can then be planned, ordered,
    traced and simulated. Its expected length and its error rates are found by simulation.

    Parameters
    ----------
    design : Design
        What is tested. It is kept as `self.design`, and has the component's `family`, `theta0`,
        `theta1`, `alpha` and `beta`.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from anomaly_core import plan, preset
    >>> class FirstExtreme(SequentialTest):
    ...     def scan(self, observations, n, carried):
    ...         high, low = observations >= self.design.theta1, observations <= self.design.theta0
    ...         return 1 * high - low, carried
    >>> print(plan(replace(preset("shop"), test=FirstExtreme)).cost().method)
    simulation
    """

    boundary_rules: ClassVar[tuple[str, ...]] = ("wald",)  # the default comes first
    # The effort of a scan, in units of the quickest observation: per observation, and per step.
    scan_effort: ClassVar[tuple[float, float]] = (0, 0)

    def __init__(self, design: Design) -> None:
        self.design = design

    def initial_state(self, runs: int = 1) -> Array:
        # A capped test also carries the running sum, from which the verdict at the cap follows.
        return np.zeros((self.memory + bool(self.design.max_samples), runs))

    def advance(self, observations: Array, n: Array, state: Array) -> tuple[Array, Array]:
        if (cap := self.design.max_samples) is None:
            return self.scan(observations, n, state)
        verdicts, carried = self.scan(observations, n, state[:-1])
        totals = state[-1] + observations.cumsum(axis=0)
        is_high = self.design.llr(totals, n) >= sum(self._textbook_bounds()) / 2 - TOUCH
        is_forced = (n >= cap) & (verdicts == UNDECIDED)
        verdicts = np.where(is_forced, np.where(is_high, ABNORMAL, NORMAL), verdicts)
        return verdicts, np.vstack([carried, totals[-1]])

    def statistic_path(self, observations: Array) -> StatisticPath:
        n = np.arange(1, len(observations) + 1)
        unknown = np.full(len(n), np.nan)
        return StatisticPath(self.design.llr(np.cumsum(observations), n), unknown, unknown)

    def log_bayes_factors(self, observations: Array) -> Array:
        n = np.arange(1, len(observations) + 1)
        return self.design.log_bayes_factor(np.cumsum(observations), n)

    @property
    def llr_drifts(self) -> tuple[float, float]:
        design = self.design
        return design.llr(design.theta0, 1), design.llr(design.theta1, 1)

    def operating_characteristic(self, prior: Range) -> OperatingCharacteristic:
        """Return the distribution of the test's length, and the chance of each verdict.

        Parameters
        ----------
        prior : tuple of float
            The range over which the true θ is uniform. Equal ends give a single θ.

        Returns
        -------
        OperatingCharacteristic
            Simulated, unless a subclass computes it.
        """
        rng = self._rng(*prior)
        pilot = run_test(self, prior, rng, PILOT_RUNS).samples.mean()
        runs = int(np.clip(self.design.budget * DRAWS_PER_SECOND / pilot, PILOT_RUNS, _MOST_RUNS))
        return _observed(run_test(self, prior, rng, runs))

    def forecast(self, readings: Array) -> Characteristics:
        if not len(readings):
            return self.characteristics

        def averaged(prior: Range) -> OperatingCharacteristic:
            thetas, weights = self.design.posterior_nodes(prior, readings)
            runs = _FORECAST_RUNS // len(thetas)
            return mixture([self._remainder(x, readings, runs) for x in thetas.tolist()], weights)

        return averaged(self.design.normal), averaged(self.design.abnormal)

    def _remainder(self, theta: float, readings: Array, runs: int) -> OperatingCharacteristic:
        """Describe the rest of the test at one θ, by simulating at most `runs` continuations."""
        affordable = self.design.budget * DRAWS_PER_SECOND / self.design.typical_samples(theta)
        runs = max(PILOT_RUNS, min(runs, int(affordable)))
        return _observed(run_test(self, (theta, theta), self._rng(theta), runs, after=readings))

    def _rng(self, *thetas: float) -> np.random.Generator:
        """Seed from the design, so that a plan never changes, yet components err independently."""
        key = np.array([self.design.theta0, self.design.theta1, *thetas]).view(np.uint64)
        return np.random.default_rng(key.tolist())

    def textbook_samples_at(self, theta: float) -> float:
        """Return E[N] by a closed formula. Here that is the paper's asymptote for composite tests.

        Parameters
        ----------
        theta : float
            The true mean.

        Returns
        -------
        float
            The boundary divided by the Kullback–Leibler divergence of θ from the other hypothesis.
        """
        design, (lower, upper) = self.design, self._textbook_bounds()
        times = [
            bound / max(kl_divergence(design.family, theta, edge), 1e-300)
            for bound, edge, other in [
                (upper, design.theta0, design.theta1),
                (-lower, design.theta1, design.theta0),
            ]
            if (theta - edge) * (other - edge) > 0  # θ is outside this edge's hypothesis
        ]
        return float(min(*times, design.max_samples or math.inf))

    def _textbook_bounds(self) -> tuple[float, float]:
        return math.log(self.design.beta), -math.log(self.design.alpha)

    @cached_property
    def characteristics(self) -> Characteristics:
        """The test's length and the chances of its verdicts, under H0 and under H1."""
        normal, abnormal = self.design.normal, self.design.abnormal
        return self.operating_characteristic(normal), self.operating_characteristic(abnormal)

    @cached_property
    def textbook_sample_sizes(self) -> list[float]:
        """E[N|H0] and E[N|H1] from `textbook_samples_at`."""
        averages = []
        for prior in (self.design.normal, self.design.abnormal):
            thetas, weights = self.design.nodes(prior)
            averages.append(float(weights @ [self.textbook_samples_at(t) for t in thetas.tolist()]))
        return averages


def _observed(outcomes: Outcomes) -> OperatingCharacteristic:
    runs, alarms = len(outcomes.samples), float(outcomes.alarms.mean())
    steps, counts = np.unique(outcomes.samples, return_counts=True)
    return OperatingCharacteristic(
        steps, counts / runs, alarms, 1 - alarms, Method.SIMULATION, runs
    )


def run_test(
    test: SequentialTest,
    prior: Range,
    rng: np.random.Generator,
    runs: int,
    keep: bool = False,
    after: Array | None = None,
) -> Outcomes:
    """Feed `runs` copies of a test with drawn observations until each has stopped.

    `keep` keeps the observations. `after` holds readings that every copy has taken already, which
    are not counted in the result.
    """
    draw = sampler(test.design.family, prior, rng, runs)
    typical = min(test.design.typical_samples(theta) for theta in prior)
    # A run's N times its verdict: one array to write into is twice as quick as two.
    ends, blocks = np.empty(runs, np.int32), []
    active, carried, seen = np.arange(runs), test.initial_state(runs), 0
    drawn = earlier = 0
    if after is not None:
        earlier = len(after)
        n = np.arange(1, earlier + 1)[:, None]
        carried = np.tile(test.advance(after[:, None], n, test.initial_state())[1], runs)
    while active.size:
        if seen > MAX_STEPS or drawn > 25 * MAX_STEPS:
            raise LimitError(
                f"A simulated test had no verdict after {seen:,} observations. "
                "Move theta0 and theta1 further apart, or allow larger errors."
            )
        steps = _block_length(active.size, seen, typical)
        observations = draw(steps, active)
        n = np.arange(earlier + seen + 1, earlier + seen + steps + 1)[:, None]
        verdicts, carried = test.advance(observations, n, carried)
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
    """Choose how many steps to draw at once: enough to hide NumPy's overhead, with little waste."""
    for_overhead = min(1024 // runs, 2 * typical + seen)
    for_long_tests = min(max(typical, seen) / 8, 2**17 // runs)
    return max(1, int(for_overhead), int(for_long_tests))
