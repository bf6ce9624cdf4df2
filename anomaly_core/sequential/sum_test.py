"""Tests that depend on the data only through n and the running sum."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, InputError, LimitError, Method, cached_property
from anomaly_core.families import has_tails
from anomaly_core.sequential.base import SequentialTest
from anomaly_core.sequential.calibration import calibrate, start_for_cap
from anomaly_core.sequential.design import Range
from anomaly_core.sequential.exact.grids import choose_grids
from anomaly_core.sequential.exact.recursion import carry_forward
from anomaly_core.sequential.fixed_size import threshold_within_limits
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic, mixture
from anomaly_core.sequential.stopping_rule import TOUCH, Characteristics, StatisticPath

Bounds = tuple[float, float]  # (lower, upper)

# Calibration aims this far under a target, so that the method's own error cannot cross it.
_SAFETY = {Method.EXACT: 1 - 1e-9, Method.QUADRATURE: 0.9995, Method.APPROXIMATION: 0.95}


class ErrorRates(NamedTuple):
    """A test's error rates at θ⁰ and at θ¹, and the method that gave each."""

    false_alarm: float
    miss: float
    methods: tuple[Method, Method]


class SumTest(SequentialTest):
    """A test that stops when the running sum of the readings reaches one of two limits.

    The boundaries are values of the test's statistic, and the limits are the sums that they
    correspond to. Simulation, replay and the exact recursion all read them from `limits`.
    """

    @abstractmethod
    def uncapped_limits(self, n: Array, bounds: Bounds) -> tuple[Array, Array]:
        """Return (low, high): after n readings the test stops at a sum ≥ high, or else ≤ low."""

    @abstractmethod
    def nominal(self) -> Bounds:
        """Return the boundaries before any calibration."""

    def horizon(self) -> float:
        """Return roughly the reading at which curved limits meet."""
        return math.inf

    def limits(self, n: Array, bounds: Bounds) -> tuple[Array, Array]:
        """Return the limits. At the cap they meet where the LLR is midway between the bounds."""
        low, high = self.uncapped_limits(n, bounds)
        if (cap := self.design.max_samples) is None:
            return low, high
        middle = np.clip(self.design.total_at(sum(bounds) / 2 - TOUCH, n), low, high)
        return np.where(n < cap, low, middle), np.where(n < cap, high, middle)

    @cached_property
    def bounds(self) -> Bounds:
        """The lower and the upper boundary, calibrated if the design asks for that."""
        design = self.design
        if design.boundaries != "calibrated" or None not in (design.lower, design.upper):
            return self.nominal()
        if not has_tails(design.family):
            raise InputError("Calibrated boundaries need a family that defines `tails`.")
        try:
            return self._calibrated_bounds()
        except LimitError:
            if design.max_samples is None:
                raise
            # No boundaries keep both limits within this cap. `Plan.notices` tells the user.
            return type(self)(replace(design, max_samples=None)).bounds

    def _calibrated_bounds(self) -> Bounds:
        design, error_rates = self.design, self._error_rates_by_bounds()

        @cache
        def relative_errors(below: float, above: float) -> tuple[float, float]:
            rates = error_rates((-below, above))
            for_alpha, for_beta = (_SAFETY[method] for method in rates.methods)
            miss = rates.miss / (design.beta * for_beta)
            return miss, rates.false_alarm / (design.alpha * for_alpha)

        lower, upper = self.nominal()
        start, free = (-lower, upper), (design.lower is None, design.upper is None)
        if design.max_samples and all(free) and max(relative_errors(*start)) > 1:
            start = start_for_cap(relative_errors, threshold_within_limits(design))
        below, above = calibrate(relative_errors, start, free)
        return -below, above

    def _error_rates_by_bounds(self) -> Callable[[Bounds], ErrorRates]:
        """Return the function that calibration calls. A subclass may share work between calls."""

        def error_rates(bounds: Bounds) -> ErrorRates:
            normal, abnormal = self._characteristics_at_edges(bounds)
            methods = normal.method, abnormal.method
            return ErrorRates(normal.p_abnormal, abnormal.p_normal, methods)

        return error_rates

    def _characteristics_at_edges(self, bounds: Bounds) -> Characteristics:
        """Return the exact results at θ⁰ and at θ¹ with these boundaries."""
        design = self.design
        return self._exact_law(design.theta0, bounds), self._exact_law(design.theta1, bounds)

    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        sums = observations if len(n) == 1 else observations.cumsum(axis=0)
        totals = carried + sums
        low, high = self._own_limits(n)
        top = totals >= high
        verdicts = top.view(np.int8) - ((totals <= low) > top).view(np.int8)
        return (verdicts if self.design.rising else -verdicts), totals[-1:]

    def initial_state(self, runs: int = 1) -> Array:
        return np.zeros((1, runs))

    def advance(self, observations: Array, n: Array, state: Array) -> tuple[Array, Array]:
        return self.scan(observations, n, state)  # the limits already hold the cap

    def current_llr(self, carried: Array, n: int) -> float:
        return float(self.design.llr(carried[0, 0], n))

    def _own_limits(self, n: Array) -> tuple[Array, Array]:
        low, high = self._early_limits
        first, last = n.item(0) - 1, n.item(-1)
        return (
            (low[first:last], high[first:last]) if last <= len(low) else self.limits(n, self.bounds)
        )

    @cached_property
    def _early_limits(self) -> tuple[Array, Array]:
        return self.limits(np.arange(1, 257)[:, None], self.bounds)

    def statistic_path(self, observations: Array) -> StatisticPath:
        n = np.arange(1, len(observations) + 1)
        one, other = (self.design.llr(limit, n) for limit in self.limits(n, self.bounds))
        statistic = self.design.llr(np.cumsum(observations), n)
        return StatisticPath(statistic, np.minimum(one, other), np.maximum(one, other))

    def operating_characteristic(self, prior: Range) -> OperatingCharacteristic:
        if not has_tails(self.design.family):
            return super().operating_characteristic(prior)
        thetas, weights = self.design.nodes(prior)
        return mixture([self._exact_law(theta, self.bounds) for theta in thetas.tolist()], weights)

    def _remainder(self, theta: float, readings: Array, runs: int) -> OperatingCharacteristic:
        if not has_tails(self.design.family):
            return super()._remainder(theta, readings, runs)
        return self._exact_law(theta, self.bounds, len(readings), float(readings.sum()))

    def _exact_law(
        self, theta: float, bounds: Bounds, taken: int = 0, total: float = 0.0
    ) -> OperatingCharacteristic:
        """Solve what is left of the test at θ, after `taken` readings that sum to `total`."""

        def limits(n: Array) -> tuple[Array, Array]:
            low, high = self.limits(taken + n, bounds)
            return low - total, high - total

        grids = choose_grids(self.design, theta, self.horizon(), midway=taken > 0)
        last = (self.design.max_samples or math.inf) - taken
        return carry_forward(self.design, theta, limits, grids, last)
