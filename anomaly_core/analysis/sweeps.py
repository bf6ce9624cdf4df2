"""A scenario's figures across values of one or two parameters."""

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from anomaly_core.analysis.planning import Plan, plan
from anomaly_core.common import (
    MAX_SWEEP_POINTS,
    Estimate,
    InputError,
    Method,
    Progress,
    checks,
    least_exact,
    map_in_order,
    no_progress,
)
from anomaly_core.model import NUMBER_FIELDS, PARAMETERS, Scenario, position, vary
from anomaly_core.policies import FixedOrder, costs, policy_for
from anomaly_core.search import simulate

Axis = str | tuple[str, str]  # a parameter, or (component, field)


def sweep(
    scenario: Scenario,
    axes: Mapping[Axis, Iterable[Any]],
    *,
    policy: str = "index",
    runs: int = 2_000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """One row for each combination of the axes' values; a field's column is "name: field".

    Figures are exact where the policy has a formula; otherwise every point simulates `runs` runs
    from the same seed. Margins are half a 95% interval. The error rates are means over the
    components. A point that is no valid scenario has NaN figures, and its `problem` says why.

    >>> from anomaly_core import preset
    >>> sweep(preset("figure-1"), {"components": [10, 50]})["cost"].round().tolist()
    [2680.0, 64264.0]
    """
    policy_for(scenario, policy)
    for axis in axes:
        if isinstance(axis, str):
            checks.choice(axis, "parameter", PARAMETERS)
        else:
            position(scenario, axis[0])
            checks.choice(axis[1], "field", NUMBER_FIELDS)
    grids = [list(values) for values in axes.values()]
    checks.whole(math.prod(map(len, grids)), "The number of points", 1, MAX_SWEEP_POINTS)
    points = [dict(zip(axes, values, strict=True)) for values in product(*grids)]
    work = partial(_evaluate, scenario, policy, runs, seed)
    figures = pd.DataFrame(list(map_in_order(work, points, executor, progress)), columns=_COLUMNS)
    places = pd.DataFrame([list(p.values()) for p in points], columns=list(map(axis_name, axes)))
    return pd.concat([places, figures], axis=1)


def axis_name(axis: Axis) -> str:
    return axis if isinstance(axis, str) else ": ".join(axis)


def is_whole(axis: Axis) -> bool:
    return axis in ("components", "probes", "switch_delay")


def value_of(scenario: Scenario, axis: Axis) -> Any:
    """Where the scenario stands on this axis; None if it has no such thing."""
    if isinstance(axis, str):
        return PARAMETERS[axis].read(scenario)
    return getattr(scenario.components[position(scenario, axis[0])], axis[1])


def with_value(scenario: Scenario, axis: Axis, value: Any) -> Scenario:
    name, field = (None, axis) if isinstance(axis, str) else axis
    return vary(scenario, field, value, name)


_COLUMNS = [
    "cost",
    "cost_margin",
    "index_cost",
    "random_order_cost",
    "saving",
    "saving_margin",
    "total_time",
    "total_time_margin",
    "false_alarm",
    "miss",
    "method",
    "problem",
]


def _evaluate(
    scenario: Scenario, policy: str, runs: int, seed: int, point: dict[Axis, Any]
) -> dict[str, Any]:
    try:
        # The count goes first: it re-spaces only columns that nothing else has touched.
        for axis in sorted(point, key=lambda axis: axis != "components"):
            scenario = with_value(scenario, axis, point[axis])
        result = plan(scenario)
        cost, time = _cost_and_time(result, policy, runs, seed)
    except InputError as error:
        return {"problem": str(error)}
    random = result.cost("random")
    ratio = cost.value / random.value if random.value else 1.0
    false_alarm, miss = result.setup.error_rates.mean(axis=1)
    return {
        "cost": cost.value,
        "cost_margin": cost.margin,
        "index_cost": result.expected_cost,
        "random_order_cost": random.value,
        "saving": 1 - ratio,
        "saving_margin": math.hypot(cost.margin, ratio * random.margin) / (random.value or 1),
        "total_time": time.value,
        "total_time_margin": time.margin,
        "false_alarm": false_alarm,
        "miss": miss,
        "method": str(least_exact([cost.method, random.method, time.method])),
        "problem": "",
    }


def _cost_and_time(result: Plan, name: str, runs: int, seed: int) -> tuple[Estimate, Estimate]:
    policy = policy_for(result.scenario, name)
    if isinstance(policy, FixedOrder):
        return result.cost(name), costs.total_time(result.setup, policy.order(result.setup))
    simulation = simulate(result.scenario, runs=runs, seed=seed, policies=["index", name])
    row, index = simulation.table().iloc[-1], result.cost("index")
    time = Estimate(row["total_time"], Method.SIMULATION, row["total_time_error"])
    if formula := policy.expected_cost(result.setup):
        return formula, time
    # The index order's known cost plus the paired difference is far less noisy than the mean.
    error = math.hypot(row["excess_error"], index.standard_error)
    return Estimate(index.value + row["excess"], Method.SIMULATION, error), time


def break_even_delay(table: pd.DataFrame) -> int | None:
    """In a sweep of `switch_delay`, the first delay whose gain is under 0.5% or within noise."""
    gain = table["index_cost"] - table["cost"]
    stopped = table[gain <= table["cost_margin"].clip(lower=0.005 * table["index_cost"])]
    return int(stopped["switch_delay"].iloc[0]) if len(stopped) else None
