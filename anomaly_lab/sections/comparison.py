"""The figures behind Compare policies."""

from contextlib import suppress

import numpy as np
import pandas as pd

from anomaly_core import InputError, simulate
from anomaly_core.analysis import Plan
from anomaly_core.common import Z95, Progress
from anomaly_core.model import column
from anomaly_core.policies import POLICIES, available
from anomaly_core.search import Simulation
from anomaly_lab.formats import percent
from anomaly_lab.shell.effort import runs_within
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.widgets import lazy

_ENOUGH_RUNS = 200  # a policy that would allow fewer is left out, for the others' sake


def compare(
    result: Plan, asked: int, seed: int, progress: Progress
) -> tuple[pd.DataFrame, Simulation | None, list[str]]:
    """A row for each policy, cheapest first; the simulation, if one is within reach; remarks."""
    scenario = result.scenario
    remarks = [why for policy in POLICIES.values() if (why := policy.obstacle(scenario))]
    names, theory = available(scenario), {}
    for name in names:
        with suppress(InputError):  # it has no formula
            theory[name] = result.cost(name)
        progress(0)
    if len(theory) < len(names) and runs_within(result, names, asked) < _ENOUGH_RUNS:
        names = list(theory)
        remarks.append("Switching is left out: these searches are too long to follow step by step.")
    remarks.append("Where a policy's scores are equal, it keeps the table's order.")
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
            0, f"Diamonds: {runs:,} runs{fewer} on observations that all policies share."
        )
    else:
        remarks.insert(0, "These searches are too long to simulate here.")
    table["simulated"], table["margin"] = seen["mean_cost"], Z95 * seen["standard_error"]
    table["index_wins"], table["ties"] = seen["first_wins"], seen["ties"]
    # A paired difference is far less noisy than a mean, so it places a policy with no formula.
    table["expected"] = table["calculated"].fillna(result.expected_cost + seen["excess"])
    methods = " or ".join(table["method"].dropna().unique())
    remarks.insert(0, f"Bars: calculated from each test's law of N; {methods}.")
    return table.sort_values("expected", kind="stable", ignore_index=True), simulation, remarks


_SIMULATED = ["mean_cost", "standard_error", "excess", "first_wins", "ties"]


def headline(table: pd.DataFrame) -> str:
    rows = table.set_index("policy")
    index, random = rows.loc[["index", "random"], "expected"]
    if random <= index * (1 + 1e-9):
        said = "The index order gains nothing over random here"
    else:
        said = f"The index order costs {percent(1 - index / random, 0)} less than random"
    if "switching" in rows.index:
        cost, margin = rows.loc["switching", ["expected", "margin"]]
        if cost + margin < 0.995 * index:
            said += f"; switching saves {percent(1 - cost / index, 0)} of the rest"
    return said


def error_rates(result: Plan, simulation: Simulation) -> pd.DataFrame:
    seen = simulation.error_rates().drop(columns="name")
    seen = seen.rename(columns={"false_alarm": "false_alarm_simulated", "miss": "miss_simulated"})
    limits = {field: column(result.scenario, field) for field in ("alpha", "beta")}
    table = result.table()[["name", "false_alarm", "miss"]].assign(**limits).join(seen)
    alarms, misses = (list(table.filter(like=error)) for error in ("false_alarm", "miss"))
    return table[["name", "alpha", *alarms, "beta", *misses]]


def tables(page: Page, policies: pd.DataFrame, errors: pd.DataFrame) -> None:
    with lazy("The figures, and what each policy does") as panel:
        if panel.open:
            page.table(policies.drop(columns="expected").dropna(axis=1, how="all"), "Policies")
            for policy in POLICIES.values():
                page.note(f"**{policy.label}.** {policy.story}")
            page.table(errors, "Error rates")
