"""The Bayes-optimal boundaries for one component, by policy iteration on a grid of LLR values.

The test is chosen to minimise

    a₀·E[N|H0] + a₁·E[N|H1] + f·P(false alarm) + m·P(miss),

where the four weights already include the prior. Wald and Wolfowitz showed that an SPRT is the
best of all stopping rules for this problem. With expectations taken under H0, the least cost
still to come at the log-likelihood ratio (LLR) ℓ satisfies

    V(ℓ) = min(f, m·exp(ℓ), a₀ + a₁·exp(ℓ) + E[V(ℓ + X)]),

where X is the LLR of one reading. The three terms are to declare "abnormal", to declare "normal",
and to take another reading. The boundaries are the ends of the range in which the third is least.

The grid only proposes boundaries. Every cost that `optimize` reports comes from a plan.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.sequential import Design

Boundaries = tuple[float, float]  # the lower and the upper one

LARGEST_BOUNDARY = 100.0  # the most that a `Component` accepts, on either side of 0
_NODES = 96
_FINEST_SPACING = 1e-4

# If nobody waits behind a component, its best lower boundary is −∞ and its test may never end. So
# a reading always costs at least this share of what it costs in the other state.
_LEAST_READING_SHARE = 1e-4
# Where readings are free in both states, one unit of evidence costs this share of an error.
_FREE_EVIDENCE_SHARE = 1e-7


class Weights(NamedTuple):
    """How much the total cost rises with each of a test's four operating characteristics."""

    normal_reading: float  # a₀, per unit of E[N|H0]
    abnormal_reading: float  # a₁, per unit of E[N|H1]
    false_alarm: float  # f, per unit of P(false alarm)
    miss: float  # m, per unit of P(miss)


def best_boundaries(design: Design, weights: Weights) -> Boundaries:
    """Return the boundaries of the test that has the least weighted cost.

    They may lie on the same side of 0. They are equal if a second reading never pays.
    """
    if not weights.false_alarm or not weights.miss:
        # One kind of error is free, so the test gives that verdict whatever it reads.
        boundary = LARGEST_BOUNDARY * float(np.sign(weights.false_alarm - weights.miss))
        return boundary, boundary
    weights = _with_costly_readings(design, weights)
    coarse = _Grid(design, *_widest_boundaries(weights))
    lower, upper = coarse.boundaries(weights)
    fine = _Grid(design, lower - 2 * coarse.spacing, upper + 2 * coarse.spacing)
    found = fine.boundaries(weights)
    lower, upper = np.clip(found, -LARGEST_BOUNDARY, LARGEST_BOUNDARY).round(3).tolist()
    return lower + 0.0, upper + 0.0  # adding 0 turns −0.0 into 0.0


def least_costs(design: Design, rising_weights: Sequence[Weights]) -> tuple[Array, Array]:
    """Return the least weighted cost for each set of weights, and that test's E[N|H0] and E[N|H1].

    The weights must differ only in the costs of a reading, and those must not fall along the list.
    """
    costs, samples = np.empty(len(rising_weights)), np.ones((len(rising_weights), 2))
    if not rising_weights[0].false_alarm or not rising_weights[0].miss:
        return np.array([w.normal_reading + w.abnormal_reading for w in rising_weights]), samples
    rising_weights = [_with_costly_readings(design, weights) for weights in rising_weights]
    lower, upper = _widest_boundaries(rising_weights[0])
    grid = _Grid(design, min(lower, 0), max(upper, 0))
    for row, weights in enumerate(rising_weights):
        costs[row], samples[row] = grid.cost_from_zero(weights)
    return costs, samples


def _with_costly_readings(design: Design, weights: Weights) -> Weights:
    least = _LEAST_READING_SHARE * max(weights.normal_reading, weights.abnormal_reading)
    if not least:
        cheaper_error = min(weights.false_alarm, weights.miss)
        least = _FREE_EVIDENCE_SHARE * cheaper_error * min(1, _divergence(design))
    return weights._replace(
        normal_reading=max(weights.normal_reading, least),
        abnormal_reading=max(weights.abnormal_reading, least),
    )


def _divergence(design: Design) -> float:
    """Return E[X|H1] − E[X|H0] for the LLR X of one reading: the Jeffreys divergence."""
    return design.line[0] * (design.theta1 - design.theta0)


def _widest_boundaries(weights: Weights) -> Boundaries:
    """Return the LLR values beyond which one more reading costs more than a wrong verdict."""
    log = Weights(*np.log(weights))
    indifferent = log.false_alarm - log.miss
    lower = min(log.normal_reading - log.miss, indifferent - 0.5)
    upper = max(log.false_alarm - log.abnormal_reading, indifferent + 0.5)
    lower = min(max(lower, -LARGEST_BOUNDARY), LARGEST_BOUNDARY - 1)
    return lower, max(min(upper, LARGEST_BOUNDARY), lower + 1)


class _Grid:
    """The LLR as a Markov chain on multiples of `spacing`, from just under `low` to over `high`."""

    def __init__(self, design: Design, low: float, high: float) -> None:
        self.spacing = max((high - low) / _NODES, _FINEST_SPACING)
        first, last = math.floor(low / self.spacing) - 1, math.ceil(high / self.spacing) + 1
        self.llr = self.spacing * np.arange(first, last + 1)
        self._ratio, self._zero, count = np.exp(self.llr), -first, len(self.llr)

        jumps = self.spacing * np.arange(-count, count + 1)
        normal, past_top, past_bottom = _jump_probabilities(design, jumps)
        abnormal = normal * np.exp(jumps)
        nodes = np.arange(count)
        self._moves = normal[count + nodes - nodes[:, None]]  # from the row's node to the column's
        # From each node: the chance under H0 of a jump over the grid, and under H1 of one under it.
        self._over = past_top + np.cumsum(normal[::-1])[:count]
        self._under = past_bottom + np.cumsum(abnormal)[:count][::-1]
        # A jump on the grid carries more evidence than a reading, so it counts as more than one.
        self._readings_per_jump = max(1.0, (abnormal - normal) @ jumps / _divergence(design))
        self._going_on = slice(1, count - 1)

    def boundaries(self, weights: Weights) -> Boundaries:
        """Return the two LLR values at which another reading just pays."""
        _, gain = self._solve(weights)
        start, stop = self._going_on.start, self._going_on.stop
        if start == stop:
            indifferent = math.log(weights.false_alarm) - math.log(weights.miss)
            return indifferent, indifferent
        gain = gain / self._verdict_costs(weights)

        def crossing(inside: int, outside: int) -> float:
            share = gain[inside] / (gain[inside] - min(gain[outside], 0))
            return float(self.llr[inside] + share * (self.llr[outside] - self.llr[inside]))

        return crossing(start, start - 1), crossing(stop - 1, stop)

    def cost_from_zero(self, weights: Weights) -> tuple[float, Array]:
        """Return the least cost, E[N|H0] and E[N|H1] of a test that must take a first reading."""
        to_come, _ = self._solve(weights)
        cost, normal, abnormal = self._moves[self._zero] @ to_come
        cost += self._leaving_costs(weights)[self._zero]
        cost += weights.normal_reading + weights.abnormal_reading
        return cost, 1 + np.array([normal, abnormal])

    def _verdict_costs(self, weights: Weights) -> Array:
        return np.minimum(weights.false_alarm, weights.miss * self._ratio)

    def _leaving_costs(self, weights: Weights) -> Array:
        return weights.false_alarm * self._over + weights.miss * self._ratio * self._under

    def _solve(self, weights: Weights) -> tuple[Array, Array]:
        """Run policy iteration on the range of nodes at which the test goes on.

        Return what is still to come from each node (the cost, and the readings under H0 and H1),
        and what one more reading gains there over a verdict.
        """
        readings = self._readings_per_jump * np.stack([np.ones(len(self.llr)), self._ratio], axis=1)
        jump_costs = readings @ weights[:2] + self._leaving_costs(weights)
        per_jump = np.column_stack([jump_costs, readings])
        verdict = self._verdict_costs(weights)
        tried = []
        while True:
            tried.append(self._going_on)
            inside = self._going_on
            to_come = np.zeros((len(verdict), 3))
            to_come[:, 0] = verdict
            to_come[inside] = 0
            staying = np.eye(inside.stop - inside.start) - self._moves[inside, inside]
            to_come[inside] = np.linalg.solve(
                staying, per_jump[inside] + self._moves[inside] @ to_come
            )
            gain = verdict - jump_costs - self._moves @ to_come[:, 0]
            # The range may widen again, since a poor rule understates the gain everywhere.
            worthwhile = 1 + np.flatnonzero(gain[1:-1] > 0)
            if worthwhile.size:
                self._going_on = slice(int(worthwhile[0]), int(worthwhile[-1]) + 1)
            else:
                self._going_on = slice(inside.start, inside.start)
            if self._going_on in tried:  # the same again, unless rounding makes two rules tie
                return to_come, gain


def _jump_probabilities(design: Design, jumps: Array) -> tuple[Array, float, float]:
    """Return the probabilities under H0 of evenly spaced jumps that stand for one reading's LLR.

    The probability between two neighbouring jumps is shared between them so that it is right under
    both hypotheses. The other two results are the chance under H0 of an LLR above the largest jump,
    and the chance under H1 of an LLR below the smallest.
    """
    between, tails = [], []
    for theta in (design.theta0, design.theta1):
        below, above = design.family.tails(design.total_at(jumps, 1), theta, 1)
        if not design.rising:
            below, above = above, below
        between.append(np.where(below[1:] < 0.5, np.diff(below), -np.diff(above)))
        tails.append((below, above))
    normal, abnormal = between
    upwards = (abnormal * np.exp(-jumps[:-1]) - normal) / math.expm1(jumps[1] - jumps[0])
    upwards = np.clip(upwards, 0, normal)
    probabilities = np.append(normal - upwards, 0) + np.append(0, upwards)
    return probabilities, float(tails[0][1][-1]), float(tails[1][0][0])
