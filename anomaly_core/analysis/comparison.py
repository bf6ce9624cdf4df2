"""Several scenarios side by side: what differs in their inputs, their orders and their figures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from anomaly_core.analysis.planning import Plan
from anomaly_core.common import InputError, least_exact
from anomaly_core.model import FIELDS, SETTINGS, Scenario


class ScenarioComparison(NamedTuple):
    """`inputs` and `ranks` have a column for each plan, and `figures` has a row.

    `inputs` holds only what differs, by component and field. A setting's component is "", and a
    component that some plans lack has a row `included`. A rank is missing where it is lacking.
    """

    inputs: pd.DataFrame
    ranks: pd.DataFrame
    figures: pd.DataFrame


def compare_scenarios(plans: Mapping[str, Plan]) -> ScenarioComparison:
    """Compare plans, each under a name. Changes are shares of the first plan's figure."""
    if len(plans) < 2:
        raise InputError("A comparison takes at least two plans.")
    differing = dict(_differences([result.scenario for result in plans.values()]))
    rows = pd.MultiIndex.from_tuples(list(differing), names=["name", "field"])
    inputs = pd.DataFrame(list(differing.values()), rows, list(plans), dtype=object)

    orders = {title: result.order for title, result in plans.items()}
    names = dict.fromkeys(name for order in orders.values() for name in order)
    places = {title: pd.Series(range(1, len(order) + 1), order) for title, order in orders.items()}
    ranks = pd.DataFrame(places, pd.Index(list(names), name="name")).astype("Int64")

    figures = pd.DataFrame(map(characteristics, plans.values()), list(plans))
    for figure, change in (("expected_cost", "cost_change"), ("total_time", "time_change")):
        figures[change] = figures[figure] / (figures[figure].iloc[0] or float("nan")) - 1
    return ScenarioComparison(inputs, ranks, figures)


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


def characteristics(result: Plan) -> dict[str, Any]:
    cost, time, table = result.cost(), result.total_time, result.table()
    return {
        "expected_cost": cost.value,
        "cost_margin": cost.margin,
        "total_time": time.value,
        "time_margin": time.margin,
        "worst_false_alarm": table["false_alarm"].max(),
        "worst_miss": table["miss"].max(),
        "method": str(least_exact([cost.method, time.method])),
    }
