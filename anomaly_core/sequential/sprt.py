"""Wald's sequential probability ratio test, and his approximations to its behaviour."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import scipy  # its subpackages load when first used, which for `optimize` is slow and rare

from anomaly_core.common import Array, Method, cached_property
from anomaly_core.families import clip_to_domain, has_tails
from anomaly_core.sequential.exact import parallel_limits
from anomaly_core.sequential.exact.grids import choose_grids
from anomaly_core.sequential.exact.parallel_limits import ParallelRecursion
from anomaly_core.sequential.exact.recursion import EXACT_TOLERANCE
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic
from anomaly_core.sequential.stopping_rule import TOUCH, Characteristics
from anomaly_core.sequential.sum_test import Bounds, ErrorRates, SumTest

# Calibration needs only this relative precision. Its error rates are rounded up by as much.
_TRIAL_TOLERANCE = 1e-5


def wald_bounds(alpha: float, beta: float) -> Bounds:
    """Return Wald's lower and upper boundaries: −log((1 − α)/β) and log((1 − β)/α)."""
    return -math.log((1 - alpha) / beta), math.log((1 - beta) / alpha)


class SPRT(SumTest):
    """Takes readings until the log-likelihood ratio (LLR) reaches one of two boundaries."""

    label = "SPRT"
    boundary_rules = ("wald", "calibrated")

    def nominal(self) -> Bounds:
        return self.design.with_hand_set(wald_bounds(self.design.alpha, self.design.beta))

    def uncapped_limits(self, n: Array, bounds: Bounds) -> tuple[Array, Array]:
        upper = bounds[1] - TOUCH
        normal = self.design.total_at(min(bounds[0] + TOUCH, upper), n)
        abnormal = self.design.total_at(upper, n)
        return (normal, abnormal) if self.design.rising else (abnormal, normal)

    @cached_property
    def characteristics(self) -> Characteristics:
        design = self.design
        points = (design.theta0,) * 2, (design.theta1,) * 2
        if (design.normal, design.abnormal) == points and has_tails(design.family):
            return self._characteristics_at_edges(self.bounds)
        return super().characteristics

    def _characteristics_at_edges(self, bounds: Bounds) -> Characteristics:
        laws = self._laws_if_parallel((self.design.theta0, self.design.theta1), bounds)
        return (laws[0], laws[1]) if laws else super()._characteristics_at_edges(bounds)

    def _exact_law(
        self, theta: float, bounds: Bounds, taken: int = 0, total: float = 0.0
    ) -> OperatingCharacteristic:
        laws = [] if taken else self._laws_if_parallel([theta], bounds)
        return laws[0] if laws else super()._exact_law(theta, bounds, taken, total)

    def _error_rates_by_bounds(self) -> Callable[[Bounds], ErrorRates]:
        design, general = self.design, super()._error_rates_by_bounds()
        recursion = self._parallel_recursion((design.theta0, design.theta1), _TRIAL_TOLERANCE)

        def error_rates(bounds: Bounds) -> ErrorRates:
            if recursion is None or not self._are_near(bounds):
                return general(bounds)
            exits = recursion.exits(partial(self.uncapped_limits, bounds=bounds))
            normal, abnormal = exits.sum(axis=2) * (1 + _TRIAL_TOLERANCE)
            alarm = int(design.rising)  # the side on which the verdict is "abnormal"
            return ErrorRates(normal[alarm], abnormal[1 - alarm], (Method.EXACT, Method.EXACT))

        return error_rates

    def _laws_if_parallel(
        self, thetas: Sequence[float], bounds: Bounds
    ) -> list[OperatingCharacteristic]:
        """Solve the test with the quick recursion, or return [] if that does not apply."""
        if self._are_near(bounds) and (
            recursion := self._parallel_recursion(thetas, EXACT_TOLERANCE)
        ):
            return recursion.solve(partial(self.uncapped_limits, bounds=bounds))
        return []

    def _are_near(self, bounds: Bounds) -> bool:
        """Return whether the boundaries enclose 0 and are near enough for the quick recursion."""
        lower, upper = bounds
        width = (upper - lower) / abs(self.design.line[0])
        return lower < -TOUCH < TOUCH < upper and width <= parallel_limits.WIDEST

    def _parallel_recursion(
        self, thetas: Sequence[float], tolerance: float
    ) -> ParallelRecursion | None:
        design = self.design
        if not design.family.discrete or design.max_samples:
            return None
        plans = [choose_grids(design, theta) for theta in thetas]
        if any(grids.method != Method.EXACT for grids in plans):
            return None
        return ParallelRecursion(design, thetas, max(grids.block for grids in plans), tolerance)

    def textbook_samples_at(self, theta: float) -> float:
        return min(self.wald(theta)[1], self.design.max_samples or math.inf)

    def wald(self, theta: float) -> tuple[float, float]:
        """Return Wald's approximations to P(abnormal) and E[N], which ignore the overshoot."""
        lower, upper = self.nominal()
        if not lower < 0 < upper:  # with no overshoot, the first reading would decide
            return float(upper <= 0), 1.0
        tilt = self._tilt(theta)
        if abs(tilt) < 1e-6:
            variance = self.design.line[0] ** 2 * self.design.family.variance(theta)
            return lower / (lower - upper), -lower * upper / variance
        # Written around the boundary that the LLR drifts to, so that nothing overflows.
        toward, away = (lower, upper) if tilt > 0 else (upper, lower)
        against = math.exp(-tilt * away) * math.expm1(tilt * toward)
        against /= math.expm1(tilt * (toward - away))
        samples = (against * away + (1 - against) * toward) / self.design.llr(theta, 1)
        return (against if tilt > 0 else 1 - against), max(samples, 1e-300)

    def _tilt(self, theta: float) -> float:
        """Return the h ≠ 0 with E[exp(h·LLR)] = 1 at θ. It is 1 at θ⁰, −1 at θ¹, and 0 with no
        drift.
        """
        design, family = self.design, self.design.family
        if theta in (design.theta0, design.theta1):
            return 1.0 if theta == design.theta0 else -1.0
        gap = design.balance - theta
        if abs(gap) < 1e-6 * abs(design.theta1 - design.theta0):
            return 0.0

        # It leads to θ's mirror image: the θ' whose LLR against θ has the same balance.
        def imbalance(distance: float) -> float:
            gain, offset = family.log_ratio(clip_to_domain(family, theta + gap * distance), theta)
            return float((offset / gain - design.balance) / gap)

        far = next((2.0**i for i in range(1, 60) if imbalance(2.0**i) > 0), None)
        distance = scipy.optimize.brentq(imbalance, 1, far) if far else 2.0**60
        gain, _ = family.log_ratio(clip_to_domain(family, theta + gap * distance), theta)
        return float(gain / design.line[0])
