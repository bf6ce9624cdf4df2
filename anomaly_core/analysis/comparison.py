"""Comparing plans: what differs in their inputs, their orders and their results."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from anomaly_core.analysis.planning import Plan
from anomaly_core.common import InputError, least_exact
from anomaly_core.model import FIELDS, SETTINGS, Scenario

_CHANGES = {
    "expected_cost": "cost_change",
    "total_cost": "total_change",
    "total_time": "time_change",
}


class ScenarioComparison(NamedTuple):
    """The result of `compare_scenarios`.

    Attributes
    ----------
    inputs : pandas.DataFrame
        The inputs that differ, with a column for each plan and a row for each component and field.
        A setting of the whole scenario has the component "". A component that some plans lack has
        a row for the field "included".
    ranks : pandas.DataFrame
        Each component's rank, with a column for each plan. It is missing where a plan lacks it.
    results : pandas.DataFrame
        The costs, time and error rates, with a row for each plan. ``cost_change``,
        ``total_change`` and ``time_change`` are shares of the first plan's values.
    """

    inputs: pd.DataFrame
    ranks: pd.DataFrame
    results: pd.DataFrame


def compare_scenarios(plans: Mapping[str, Plan]) -> ScenarioComparison:
    """Compare two or more plans, given by their titles."""
    if len(plans) < 2:
        raise InputError("A comparison takes at least two plans.")
    differing = dict(_differences([result.scenario for result in plans.values()]))
    rows = pd.MultiIndex.from_tuples(list(differing), names=["name", "field"])
    inputs = pd.DataFrame(list(differing.values()), rows, list(plans), dtype=object)

    orders = {title: result.order for title, result in plans.items()}
    names = dict.fromkeys(name for order in orders.values() for name in order)
    places = {title: pd.Series(range(1, len(order) + 1), order) for title, order in orders.items()}
    ranks = pd.DataFrame(places, pd.Index(list(names), name="name")).astype("Int64")

    results = pd.DataFrame(map(_results, plans.values()), list(plans))
    for column, change in _CHANGES.items():
        results[change] = results[column] / (results[column].iloc[0] or float("nan")) - 1
    return ScenarioComparison(inputs, ranks, results)


def rank_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """Show how each component's rank differs between two plans.

    Parameters
    ----------
    before, after : Plan
        The plans to compare. Their components are matched by name.

    Returns
    -------
    pandas.DataFrame
        One row for each component that is in either plan.

        - ``name``: the component's name.
        - ``rank_before``, ``rank_after``: its place in each order, from 1. It is missing if the
          plan lacks the component.
        - ``moved_up``: by how many places it comes earlier in `after`.

    Raises
    ------
    InputError
        If an argument is not a `Plan`.

    Examples
    --------
    >>> from anomaly_core import plan, preset, vary
    >>> before = preset("rules-disagree")
    >>> table = rank_changes(plan(before), plan(vary(before, "model", "exclusive")))
    >>> table["name"].tolist(), table["moved_up"].tolist()
    (['A', 'B', 'C'], [1, -1, 0])
    """
    if not isinstance(before, Plan) or not isinstance(after, Plan):
        raise InputError("rank_changes compares two plans. Call `plan` on each scenario first.")
    old, new = ({name: rank for rank, name in enumerate(p.order, 1)} for p in (before, after))
    table = pd.DataFrame({"name": list(new | old)})
    table["rank_before"] = table["name"].map(old).astype("Int64")
    table["rank_after"] = table["name"].map(new).astype("Int64")
    table["moved_up"] = table["rank_before"] - table["rank_after"]
    return table


def _differences(scenarios: Sequence[Scenario]) -> Iterator[tuple[tuple[str, str], list[Any]]]:
    for setting in SETTINGS:
        if len(set(values := [getattr(scenario, setting) for scenario in scenarios])) > 1:
            yield ("", setting), values
    by_name = [{part.name: part for part in scenario.components} for scenario in scenarios]
    for name in dict.fromkeys(name for parts in by_name for name in parts):
        versions = [parts.get(name) for parts in by_name]
        if None in versions:
            yield (name, "included"), [part is not None for part in versions]
        for field in FIELDS:
            if len({getattr(part, field) for part in versions if part}) > 1:
                yield (name, field), [part and getattr(part, field) for part in versions]


def _results(result: Plan) -> dict[str, Any]:
    cost, time, table = result.cost(), result.total_time, result.table()
    total = result.total_cost_of("index")
    return {
        "expected_cost": cost.value,
        "cost_margin": cost.margin,
        "total_cost": total.value,
        "total_margin": total.margin,
        "total_time": time.value,
        "time_margin": time.margin,
        "worst_false_alarm": table["false_alarm"].max(),
        "worst_miss": table["miss"].max(),
        "method": str(least_exact([cost.method, time.method])),
    }
