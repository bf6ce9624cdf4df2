"""Goal seek: the value of a parameter that brings a cost or the search time under a goal.

A cost need not be monotone or continuous in a parameter: a test on counts changes in jumps, and a
cost can peak inside a range. A root finder could fail on that, so the search tries round values
across the whole range, and its answer is always a value that was tried.
"""

import math
from itertools import count, product
from typing import NamedTuple

import pandas as pd

from anomaly_core.analysis.sweeps import Axis, axis_name, is_whole, sweep, value_of
from anomaly_core.common import Progress, checks, no_progress
from anomaly_core.model import Scenario

GOAL_MEASURES = ("cost", "total_time", "total_cost")
_FINER = 6  # values tried across the last gap, which adds about one digit to the answer
_WITHIN_A_DECADE = (range(1, 10), (1, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


class GoalSeekResult(NamedTuple):
    """The answer of `seek_goal`, and every value that it tried."""

    value: float | None  # None if no value that was tried meets the goal
    tried: pd.DataFrame  # a `sweep` in order of the value, with a column `meets`


def round_values(axis: Axis, low: float, high: float, most: int) -> list[float]:
    """Return `low`, `high`, and up to about `most` round numbers between them.

    The spacing is logarithmic if the range spans two or more powers of ten.

    >>> round_values("alpha", 0.001, 0.1, 8)
    [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1]
    """
    if is_whole(axis):
        low, high = math.ceil(low), math.floor(high)
    if high - low < 1e-300:
        return [low]
    if 0 < 100 * low <= high and not is_whole(axis):
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        for digits in _WITHIN_A_DECADE:
            values = [float(f"{digit}e{power}") for power, digit in product(powers, digits)]
            if (inside := sum(low < value < high for value in values)) <= most:
                break
        values = values[:: math.ceil((inside + 1) / (most + 1))]
    else:
        least = math.floor(math.log10((high - low) / most))
        steps = ((digit, power) for power in count(least) for digit in (1, 2, 5))
        for digit, power in steps:
            step = digit * 10.0**power
            if (high - low) / step <= most and (step >= 1 or not is_whole(axis)):
                break
        multiples = range(math.floor(low / step), math.ceil(high / step))
        values = [float(f"{k * digit}e{power}") for k in multiples]
    inner = [round(v) if is_whole(axis) else v for v in values if low < v < high]
    return sorted({low, *inner, high})


def seek_goal(
    scenario: Scenario,
    axis: Axis,
    survey: pd.DataFrame,
    measure: str,
    goal: float,
    *,
    progress: Progress = no_progress,
) -> GoalSeekResult:
    """Find the value nearest the present one that brings `measure` under `goal`.

    For the number of probes, the answer is the fewest that do so. `survey` is a `sweep` over
    `round_values`; the gap before its best value is then searched in finer steps. A simulated
    result meets the goal only if its whole 95% interval does.
    """
    measure, goal = checks.choice(measure, "measure", GOAL_MEASURES), checks.number(goal, "goal")
    start, name = 0 if axis == "probes" else value_of(scenario, axis), axis_name(axis)

    def judged(table: pd.DataFrame) -> GoalSeekResult:
        table = table.sort_values(name, ignore_index=True)
        table["meets"] = table[measure] + table[f"{measure}_margin"] < goal
        meeting = table.loc[table["meets"], name].tolist()
        return GoalSeekResult(
            min(meeting, key=lambda value: abs(value - start), default=None), table
        )

    answer = judged(survey)
    while (best := answer.value) is not None and best != start:
        before = [v for v in answer.tried[name].tolist() if (v - best) * (start - best) > 0]
        low, high = sorted([best, min(before, key=lambda value: abs(value - best), default=best)])
        if not (values := round_values(axis, low, high, _FINER)[1:-1]):
            break
        finer = sweep(scenario, {axis: values}, progress=progress)
        answer = judged(pd.concat([answer.tried, finer]))
        # Whole numbers are refined until they are neighbours, and others to two digits.
        if not is_whole(axis) and high - low <= max(abs(best), abs(start)) / 2:
            break
    return answer
