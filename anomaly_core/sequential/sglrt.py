"""The sequential generalised likelihood ratio test of θ ≤ θ⁰ against θ ≥ θ¹ (or the reverse).

Its statistic against a hypothesis is n·D(mean ‖ the mean clamped into that hypothesis). That is
monotone in the sum, so the test is a pair of curved limits on the sum.
"""

import math

import numpy as np

from anomaly_core.common import Array
from anomaly_core.families import Family, clip_to_domain, kl_divergence
from anomaly_core.sequential.stopping_rule import TOUCH
from anomaly_core.sequential.sum_test import Bounds, SumTest


class SGLRT(SumTest):
    """The SGLRT, with calibrated boundaries, Lai's log(1/(nc)) or Schwarz's log(1/c)."""

    label = "SGLRT"
    boundary_rules = ("calibrated", "lai", "schwarz")
    scan_effort = (0, 30)  # each step's limits are solved for

    def nominal(self) -> Bounds:
        design = self.design
        if design.boundaries == "calibrated" or design.observation_cost is None:
            return math.log(design.beta), -math.log(design.alpha)
        return math.log(design.observation_cost), -math.log(design.observation_cost)

    def horizon(self) -> float:
        design, (lower, upper) = self.design, self.nominal()
        slowest = kl_divergence(
            design.family, clip_to_domain(design.family, design.balance), design.theta0
        )
        closing = max(-lower, upper) / slowest
        return min(closing, math.exp(upper)) if design.boundaries == "lai" else closing

    def uncapped_limits(self, n: Array, bounds: Bounds) -> tuple[Array, Array]:
        design, (lower, upper) = self.design, bounds
        relief = TOUCH + (np.log(n) if design.boundaries == "lai" else 0)
        side = 1 if design.rising else -1
        abnormal = n * _mean_at(design.family, design.theta0, side, (upper - relief) / n)
        normal = n * _mean_at(design.family, design.theta1, -side, (-lower - relief) / n)
        low, high = (normal, abnormal) if design.rising else (abnormal, normal)
        # Where both statistics cross, they differ by the LLR, and the one further past decides.
        cut, both = design.total_at(upper + lower, n), low >= high
        return np.where(both, cut, low), np.where(both, cut, high)

    def _textbook_bounds(self) -> Bounds:
        return self.bounds


def _mean_at(family: Family, edge: float, side: int, level: Array) -> Array:
    """Find the mean on one side of `edge` whose Kullback–Leibler divergence from it is `level`.

    Newton's method is safe here, because the divergence is convex in the mean.
    """
    level = np.maximum(level, 0)
    sigma = math.sqrt(family.variance(edge))
    least, most = family.domain
    if not math.isinf(least):
        least += 1e-14 * (edge - least)
    mean = edge + side * sigma * np.sqrt(2 * level)
    for _ in range(80):
        mean, previous = clip_to_domain(family, np.maximum(mean, least)), mean
        gain, offset = family.log_ratio(mean, edge)
        short = level - (gain * mean - offset)
        step = np.divide(short, gain, out=np.zeros_like(short), where=gain != 0)
        unreachable = (mean != previous) & (short > 0)
        mean = mean + step
        if np.all(unreachable | (np.abs(short) <= 1e-7 * level + 1e-14 * np.abs(offset))):
            break
    # A level that no mean reaches puts the limit just outside every possible sum.
    return np.where(unreachable, np.clip(mean, least - 1e-3 * sigma, most + 1e-3 * sigma), mean)
