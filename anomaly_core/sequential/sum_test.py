"""Tests that depend on the data only through n and the running sum."""

import math
from abc import abstractmethod
from functools import partial

import numpy as np

from anomaly_core.common import Array, InputError, Method, cached_property
from anomaly_core.families import has_tails
from anomaly_core.sequential.base import SequentialTest, StatisticPath
from anomaly_core.sequential.calibration import calibrate
from anomaly_core.sequential.design import Range
from anomaly_core.sequential.exact.grids import GridPlan, choose_grids
from anomaly_core.sequential.exact.recursion import carry_forward
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic, mixture

Bounds = tuple[float, float]  # (lower, upper)

# A statistic this close to a boundary is on it, whichever way its last digit was rounded.
TOUCH = 1e-9

# Calibration aims this far under a target, so that the method's own error cannot cross it.
_SAFETY = {Method.EXACT: 1 - 1e-9, Method.QUADRATURE: 0.9995, Method.APPROXIMATION: 0.95}


class SumTest(SequentialTest):
    """Simulation, replay and the exact figures all read the one rule in `limits`."""

    @abstractmethod
    def limits(self, n: Array, bounds: Bounds) -> tuple[Array, Array]:
        """(low, high): the test stops at a sum ≥ high or, failing that, ≤ low."""

    @abstractmethod
    def nominal(self) -> Bounds:
        """The boundaries before any calibration."""

    def horizon(self) -> float:
        """About the largest possible N."""
        return math.inf

    def hand_set(self) -> tuple[float | None, float | None]:
        return None, None

    @cached_property
    def bounds(self) -> Bounds:
        design = self.design
        if design.boundaries != "calibrated":
            return self.nominal()
        if not has_tails(design.family):
            raise InputError("Calibrated boundaries need a family that defines `tails`.")

        def miss(own: float, other: float) -> float:
            result = self._exact_law(design.theta1, (-own, other))
            return result.p_normal / (design.beta * _SAFETY[result.method])

        def false_alarm(own: float, other: float) -> float:
            result = self._exact_law(design.theta0, (-other, own))
            return result.p_abnormal / (design.alpha * _SAFETY[result.method])

        (lower, upper), by_hand = self.nominal(), self.hand_set()
        free = (by_hand[0] is None, by_hand[1] is None)
        below, above = calibrate((miss, false_alarm), (-lower, upper), free)
        return -below, above

    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        sums = observations if len(n) == 1 else observations.cumsum(axis=0)
        totals = carried + sums
        low, high = self._own_limits(n)
        top = totals >= high
        verdicts = top.view(np.int8) - ((totals <= low) > top).view(np.int8)
        return (verdicts if self.design.rising else -verdicts), totals[-1:]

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

    def _exact_law(self, theta: float, bounds: Bounds) -> OperatingCharacteristic:
        return carry_forward(
            self.design, theta, partial(self.limits, bounds=bounds), self._grid_plan(theta)
        )

    def _grid_plan(self, theta: float) -> GridPlan:
        return choose_grids(self.design, theta, self.design.budget, self.horizon())
