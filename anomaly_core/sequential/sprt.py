"""Wald's sequential probability ratio test, and his approximations to its behaviour."""

import math
from collections.abc import Sequence
from functools import partial

import scipy  # its subpackages load when first used, which for `optimize` is slow and rare

from anomaly_core.common import Array, Method, cached_property
from anomaly_core.families import clip_to_domain, has_tails
from anomaly_core.sequential.exact import parallel_limits
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic
from anomaly_core.sequential.sum_test import TOUCH, Bounds, SumTest


def wald_bounds(alpha: float, beta: float) -> Bounds:
    return -math.log((1 - alpha) / beta), math.log((1 - beta) / alpha)


class SPRT(SumTest):
    label = "SPRT"
    boundary_rules = ("wald", "calibrated")

    def hand_set(self) -> tuple[float | None, float | None]:
        return self.design.lower, self.design.upper

    def nominal(self) -> Bounds:
        lower, upper = wald_bounds(self.design.alpha, self.design.beta)
        return self.design.lower or lower, self.design.upper or upper

    def limits(self, n: Array, bounds: Bounds) -> tuple[Array, Array]:
        touch = min(TOUCH, -bounds[0] / 2, bounds[1] / 2)
        normal = self.design.total_at(bounds[0] + touch, n)
        abnormal = self.design.total_at(bounds[1] - touch, n)
        return (normal, abnormal) if self.design.rising else (abnormal, normal)

    @cached_property
    def characteristics(self) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
        design = self.design
        thetas = design.theta0, design.theta1
        simple = (design.normal, design.abnormal) == tuple((theta, theta) for theta in thetas)
        if (
            simple
            and has_tails(design.family)
            and (laws := self._laws_if_parallel(thetas, self.bounds))
        ):
            return laws[0], laws[1]
        return super().characteristics

    def _exact_law(self, theta: float, bounds: Bounds) -> OperatingCharacteristic:
        laws = self._laws_if_parallel([theta], bounds)
        return laws[0] if laws else super()._exact_law(theta, bounds)

    def _laws_if_parallel(
        self, thetas: Sequence[float], bounds: Bounds
    ) -> list[OperatingCharacteristic]:
        """Empty unless the quick recursion applies."""
        if not self.design.family.discrete or self._width(bounds) > parallel_limits.WIDEST:
            return []
        plans = [self._grid_plan(theta) for theta in thetas]
        if any(grids.method != Method.EXACT for grids in plans):
            return []
        block = max(grids.block for grids in plans)
        return parallel_limits.carry_between_parallel_limits(
            self.design, thetas, partial(self.limits, bounds=bounds), block
        )

    def _width(self, bounds: Bounds) -> float:
        """How far apart the limits are, as sums."""
        return (bounds[1] - bounds[0]) / abs(self.design.line[0])

    def textbook_samples_at(self, theta: float) -> float:
        return self.wald(theta)[1]

    def wald(self, theta: float) -> tuple[float, float]:
        """P(abnormal) and E[N] if the LLR stopped right on a boundary, with no overshoot."""
        (lower, upper), tilt = self.nominal(), self._tilt(theta)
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
        """The h ≠ 0 with E[exp(h·LLR)] = 1 at θ: 1 at θ⁰, −1 at θ¹, 0 at the balance."""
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
