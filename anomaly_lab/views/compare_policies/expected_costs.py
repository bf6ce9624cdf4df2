"""The figures behind Compare policies."""

from contextlib import suppress

import numpy as np
import pandas as pd

from anomaly_core import InputError, Scenario, plan, simulate
from anomaly_core.common import Z95, Progress, format_percent
from anomaly_core.policies import POLICIES, available
from anomaly_core.search import Simulation
from anomaly_lab.charts.base import policy_label
from anomaly_lab.compute.time_budgets import runs_within
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page

_ENOUGH_RUNS = 200  # a policy that would allow fewer is left out, for the others' sake
_FOR_SPECIALISTS = {"other_rule", "wald"}


def wanted(scenario: Scenario, rival: str, every: bool) -> list[str]:
    """The policies to show: unless `every` one is asked for, those that a newcomer would try."""
    spared = _FOR_SPECIALISTS if scenario.own_order else _FOR_SPECIALISTS | {"own"}
    return [name for name in POLICIES if every or name == rival or name not in spared]


def compare(
    scenario: Scenario, policies: list[str], asked: int, seed: int, progress: Progress
) -> tuple[pd.DataFrame, Simulation | None, list[str]]:
    """A row for each policy, cheapest first; the simulation, if one is within reach; remarks."""
    result = plan(scenario, progress=lambda _: progress(0))
    remarks = [why for policy in POLICIES.values() if (why := policy.obstacle(scenario))]
    names, theory = [name for name in available(scenario) if name in policies], {}
    for name in names:
        with suppress(InputError):  # it has no formula
            theory[name] = result.cost(name)
        progress(0)
    if len(theory) < len(names) and runs_within(result, names, asked) < _ENOUGH_RUNS:
        names = list(theory)
        remarks.append("Switching is left out: these searches are too long to follow step by step.")
    table = pd.DataFrame({"policy": names})
    table["calculated"] = [theory[n].value if n in theory else np.nan for n in names]
    table["calculated_margin"] = [
        theory[n].margin or np.nan if n in theory else np.nan for n in names
    ]
    table["method"] = [str(theory[n].method) if n in theory else None for n in names]

    simulation, seen = None, pd.DataFrame(np.nan, table.index, _SIMULATED)
    if runs := runs_within(result, names, asked):
        simulation = simulate(
            scenario, runs=runs, seed=seed, policies=names, keep_costs=True, progress=progress
        )
        seen = simulation.table()
        fewer = f" ({asked:,} would take too long here)" if runs < asked else ""
        remarks.insert(
            0, f"Diamonds: {runs:,} simulated runs{fewer} on the same faults and readings."
        )
    else:
        remarks.insert(0, "These searches are too long to simulate here.")
    table["simulated"], table["margin"] = seen["mean_cost"], Z95 * seen["standard_error"]
    table["index_wins"], table["ties"] = seen["first_wins"], seen["ties"]
    # A paired difference is less noisy than a mean, so it places a policy with no formula.
    table["expected"] = table["calculated"].fillna(result.expected_cost + seen["excess"])
    paired = table["calculated"].isna()
    table["expected_margin"] = table["calculated_margin"].mask(paired, Z95 * seen["excess_error"])
    methods = " or ".join(table["method"].dropna().unique())
    remarks.insert(0, f"Bars: calculated ({methods}).")
    if "switching" in names and simulation:
        remarks.append(
            "Switching may leave a test and return to it. It has no formula, so its bar is the "
            "index order's plus the simulated difference."
        )
    return table.sort_values("expected", kind="stable", ignore_index=True), simulation, remarks


_SIMULATED = ["mean_cost", "standard_error", "excess", "excess_error", "first_wins", "ties"]


def headline(table: pd.DataFrame) -> str:
    rows = table.set_index("policy")
    index, random = rows.loc[["index", "random"], "expected"]
    if random <= index * (1 + 1e-9):
        said = "The index order gains nothing over random here"
    else:
        said = f"The index order costs {format_percent(1 - index / random, 0)} less than random"
    if "switching" in rows.index:
        cost, margin = rows.loc["switching", ["expected", "expected_margin"]]
        if cost + margin < 0.995 * index:
            said += f"; switching saves about {format_percent(1 - cost / index, 0)} more"
    return said


def figures(page: Page, table: pd.DataFrame) -> None:
    with lazy("The figures, and what each policy does", name="figures") as panel:
        if panel.open:
            named = table.assign(policy=table["policy"].map(policy_label))
            page.table(
                named.drop(columns=["expected", "expected_margin"]).dropna(axis=1, how="all"),
                "Policies",
            )
            for name in table["policy"]:
                page.note(f"**{POLICIES[name].label}.** {POLICIES[name].description}")
