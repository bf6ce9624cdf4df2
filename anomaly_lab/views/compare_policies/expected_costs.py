"""The first exhibit of Compare policies: each policy's expected cost, calculated and simulated."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core import Scenario
from anomaly_core.analysis import Plan, formula_cost, is_tie
from anomaly_core.common import Z95, Progress, format_list, format_percent
from anomaly_core.policies import POLICIES, available
from anomaly_core.search import Simulation
from anomaly_lab.charts.base import policy_label
from anomaly_lab.compute.time_budgets import runs_within
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.page import Page
from anomaly_lab.views.compare_policies import charts

_ENOUGH_RUNS = 200  # if switching would allow fewer runs than this, it is left out
_NO_FORMULA = np.nan, np.nan, None  # the cost, margin and method of a policy that is only simulated
_FOR_SPECIALISTS = {"other_rule", "wald"}
_SIMULATED = ["mean_cost", "standard_error", "excess", "excess_error", "first_wins", "ties"]


class Comparison(NamedTuple):
    """What is known before any simulation."""

    table: pd.DataFrame  # a row for each policy, in the order of the chart
    runs: int  # how many runs to simulate; 0 if the searches are too long
    remarks: list[str]

    @property
    def policies(self) -> list[str]:
        """The policies to simulate, with the index order first."""
        return sorted(self.table["policy"], key=list(POLICIES).index)


def wanted(scenario: Scenario, rival: str, every: bool) -> list[str]:
    """Return the policies to show: all of them, or those that a newcomer would try."""
    spared = _FOR_SPECIALISTS if scenario.own_order else _FOR_SPECIALISTS | {"own"}
    return [name for name in POLICIES if every or name == rival or name not in spared]


def calculate(result: Plan, policies: list[str], asked: int, progress: Progress) -> Comparison:
    """Work out the cost of every policy that has a formula, and how many runs can be simulated."""
    scenario = result.scenario
    remarks = [why for policy in POLICIES.values() if (why := policy.obstacle(scenario))]
    names = [name for name in available(scenario) if name in policies]
    if tied := [name for name in names if name != "index" and is_tie(result, name)]:
        names = [name for name in names if name not in tied]
        labels = format_list([f"“{policy_label(name)}”" for name in tied], len(tied))
        remarks.append(f"Not shown: {labels}. All components tie there, so there is no order.")
    costs = {}
    for name in names:
        costs[name] = formula_cost(result, name)
        progress(len(costs) / len(names))
    if None in costs.values() and runs_within(result, names, asked) < _ENOUGH_RUNS:
        costs = {name: cost for name, cost in costs.items() if cost}
        remarks.append("Switching is left out: these searches are too long to follow step by step.")
    rows = [
        (name, cost.value, cost.margin or np.nan, str(cost.method))
        if cost
        else (name, *_NO_FORMULA)
        for name, cost in costs.items()
    ]
    table = pd.DataFrame(rows, columns=["policy", "calculated", "calculated_margin", "method"])
    # Switching comes first whatever it costs, so that no row moves when its cost arrives.
    table = table.sort_values("calculated", kind="stable", na_position="first", ignore_index=True)
    return Comparison(table, runs_within(result, list(costs), asked), remarks)


def with_simulation(comparison: Comparison, simulation: Simulation | None) -> pd.DataFrame:
    """Add the simulated costs to the table, or empty columns if there is no simulation yet."""
    table = {name: column.to_numpy() for name, column in comparison.table.items()}
    seen = dict.fromkeys(_SIMULATED, np.full(len(comparison.table), np.nan))
    if simulation:
        results = simulation.table()
        rows = pd.Index(results["policy"]).get_indexer(table["policy"])
        seen = {name: results[name].to_numpy()[rows] for name in _SIMULATED}
    table["simulated"], table["margin"] = seen["mean_cost"], Z95 * seen["standard_error"]
    table["index_wins"], table["ties"] = seen["first_wins"], seen["ties"]
    # A policy with no formula gets the index order's cost plus the simulated difference, since a
    # paired difference is less noisy than a mean.
    calculated, paired = table["calculated"], np.isnan(table["calculated"])
    index = calculated[table["policy"] == "index"].item()
    table["expected"] = np.where(paired, index + seen["excess"], calculated)
    margins = Z95 * seen["excess_error"], table["calculated_margin"]
    table["expected_margin"] = np.where(paired, *margins)
    return pd.DataFrame(table)


def show(page: Page, comparison: Comparison, asked: int, simulation: Simulation | None) -> None:
    """Show the heading, the chart and its note. None of them moves when the simulation arrives."""
    table = with_simulation(comparison, simulation)
    page.heading(_headline(table))
    said = (
        "A **policy** is a rule for what to probe next. The longer an abnormal component "
        "waits, the more it costs."
    )
    if "switching" in comparison.policies:
        said += " **Switching** may leave a test half done and return to it later."
    page.say(said)
    page.chart(
        charts.expected_costs(table, units_of(page.scenario)), "Expected cost of each policy"
    )
    page.note(" ".join([*_methods(comparison, asked), *comparison.remarks]))


def _headline(table: pd.DataFrame) -> str:
    costs = dict(zip(table["policy"], table["expected"], strict=True))
    index, random = costs["index"], costs["random"]
    if random <= index * (1 + 1e-9):
        return "The index order gains nothing over a random order here"
    return f"The index order costs {format_percent(1 - index / random, 0)} less than a random order"


def _methods(comparison: Comparison, asked: int) -> list[str]:
    methods = " or ".join(comparison.table["method"].dropna().unique())
    said = [f"The bars are calculated; method: {methods}."]
    if not comparison.runs:
        return [*said, "These searches are too long to simulate here."]
    fewer = f" ({asked:,} would take too long here)" if comparison.runs < asked else ""
    said.append(f"The diamonds are from {comparison.runs:,} simulated runs{fewer}.")
    if "switching" in comparison.policies:
        said.append(
            "Switching has no formula, so its bar is the index order's plus "
            "the simulated difference."
        )
    return said


def numbers(page: Page, table: pd.DataFrame) -> None:
    """Show the table behind the chart, and a description of each policy."""
    named = table.assign(policy=table["policy"].map(policy_label))
    shown = named.drop(columns=["expected", "expected_margin"]).dropna(axis=1, how="all")
    page.table(shown, "Policies")
    for name in table["policy"]:
        page.note(f"**{POLICIES[name].label}.** {POLICIES[name].description}")
