"""Sweeps: a scenario's costs, duration and error rates over a grid of parameter values."""

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from anomaly_core.analysis.planning import plan
from anomaly_core.analysis.policy_outcomes import policy_outcome
from anomaly_core.common import (
    MAX_SWEEP_POINTS,
    InputError,
    Progress,
    checks,
    least_exact,
    map_in_order,
    no_progress,
)
from anomaly_core.model import NUMBER_FIELDS, PARAMETERS, Scenario, position, vary
from anomaly_core.policies import policy_for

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
    """Plan the scenario again at every combination of some parameters' values.

    Results come from a formula where the policy has one. Otherwise every point is simulated, from
    the same seed.

    Parameters
    ----------
    scenario : Scenario
        The scenario from which every point is derived, as by `vary`.
    axes : mapping
        The values to try on each axis. An axis is the name of a parameter, such as "alpha", or a
        pair of a component's name and one of its fields, such as ("db", "cost").
    policy : str, default "index"
        The name of the policy to evaluate.
    runs : int, default 2000
        The number of runs at each point, if the policy needs a simulation.
    seed : int, default 0
        The seed of those runs.
    executor : concurrent.futures.Executor, optional
        Evaluates the points in parallel. The results are the same without it.
    progress : callable, optional
        Called with the share of the work that is done. It may raise to abandon the work.

    Returns
    -------
    pandas.DataFrame
        One row for each point. The first columns are the axes; a component's field is headed
        "name: field". A margin is half a 95% interval, and is 0 unless something was simulated.

        - ``cost``, ``cost_margin``: the policy's expected cost. It leaves out the price of errors,
          so it always favours looser error limits.
        - ``index_cost``, ``random_order_cost``: the same for the index order and a random order.
        - ``saving``, ``saving_margin``: the share of the random order's cost that the policy saves.
        - ``total_time``, ``total_time_margin``: the expected time at which the search ends.
        - ``false_alarm``, ``miss``: the tests' error rates, averaged over the components.
        - ``method``: how the row was obtained.
        - ``problem``: why the point is not a valid scenario, or "". Such a row has NaN results.
        - ``total_cost``, ``total_cost_margin``: the expected cost plus every priced item.

    Raises
    ------
    InputError
        If an axis or the policy is unknown, or there are no points or more than 10,000.

    Examples
    --------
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
    results = pd.DataFrame(list(map_in_order(work, points, executor, progress)), columns=_COLUMNS)
    places = pd.DataFrame([list(p.values()) for p in points], columns=list(map(axis_name, axes)))
    return pd.concat([places, results], axis=1)


def axis_name(axis: Axis) -> str:
    """Return the name of the axis's column in a sweep."""
    return axis if isinstance(axis, str) else ": ".join(axis)


def is_whole(axis: Axis) -> bool:
    """Return whether the axis takes only whole numbers."""
    name = axis if isinstance(axis, str) else axis[1]
    return name in ("components", "probes", "switch_delay", "max_samples")


def value_of(scenario: Scenario, axis: Axis) -> Any:
    """Return the scenario's present value on this axis, or None if it has none."""
    if isinstance(axis, str):
        return PARAMETERS[axis].read(scenario)
    return getattr(scenario.components[position(scenario, axis[0])], axis[1])


def with_value(scenario: Scenario, axis: Axis, value: Any) -> Scenario:
    """Return the scenario with this value on the axis."""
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
    "total_cost",
    "total_cost_margin",
]


def _evaluate(
    scenario: Scenario, policy: str, runs: int, seed: int, point: dict[Axis, Any]
) -> dict[str, Any]:
    try:
        # The number of components is set first, since only untouched columns are spaced anew.
        for axis in sorted(point, key=lambda axis: axis != "components"):
            scenario = with_value(scenario, axis, point[axis])
        result = plan(scenario)
        cost, total, time = policy_outcome(result, policy, runs, seed)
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
        "total_cost": total.value,
        "total_cost_margin": total.margin,
    }


def break_even_delay(table: pd.DataFrame) -> int | None:
    """Return the first delay in a sweep at which switching saves under 0.5%, or only noise."""
    gain = table["index_cost"] - table["cost"]
    stopped = table[gain <= table["cost_margin"].clip(lower=0.005 * table["index_cost"])]
    return int(stopped["switch_delay"].iloc[0]) if len(stopped) else None
