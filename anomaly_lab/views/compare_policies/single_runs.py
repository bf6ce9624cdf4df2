"""What the simulated runs of Compare policies show beyond their average."""

import pandas as pd
import streamlit as st

from anomaly_core.analysis import Plan
from anomaly_core.common import format_percent
from anomaly_core.model import column
from anomaly_core.search import Simulation
from anomaly_lab.charts.base import policy_label
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page
from anomaly_lab.views.compare_policies import charts


def show(page: Page, result: Plan, simulation: Simulation, table: pd.DataFrame, rival: str) -> None:
    """`table` is `comparison.compare`'s. The charts are drawn only when their fold is open."""
    assert simulation.costs is not None
    rival = rival if rival in simulation.costs else "random"
    pair, by_policy = simulation.costs[["index", rival]], table.set_index("policy")
    wins, ties = by_policy.loc[rival, ["index_wins", "ties"]]
    units = units_of(page.scenario)
    page.say(
        f"One search can be lucky. Against “{policy_label(rival)}”, the index order **wins "
        f"{format_percent(wins, 0)}** of single runs, loses {format_percent(max(0, 1 - wins - ties), 0)} and "
        f"ties {format_percent(ties, 0)}."
    )
    with lazy("How much is luck?", name="luck") as panel:
        if panel.open:
            left, right = st.columns(2)
            with left:
                page.say("**What a single run costs**")
                page.chart(charts.distributions(pair, units), "Distribution of the cost")
            with right:
                page.say("**Who wins a single run**")
                rivals = table[table["policy"] != "index"].dropna(subset="index_wins")
                page.chart(charts.wins(rivals), "Share of runs that the index order wins")
            page.say("**The average over more and more runs**")
            page.chart(charts.convergence(pair, by_policy["calculated"], units), "Running average")
            page.note("Bands are 95% intervals. A dotted line is a calculated cost.")
    with lazy("How often is a verdict wrong?", name="errors") as panel:
        if panel.open:
            errors = _error_rates(result, simulation)
            page.chart(charts.error_rates(errors), "Error rates against their limits")
            page.note(
                "Error rates are the same under every policy. Lines are the limits, and filled "
                "marks are calculated. Any open marks are simulated, with 95% intervals."
            )
            page.table(errors, "Error rates")
    page.code(f"""
        runs, policies = {simulation.runs}, {list(simulation.costs)}
        simulation = lab.simulate(scenario, runs=runs, seed=seed, policies=policies)
        print(simulation.table().to_string(), simulation.error_rates().to_string(), sep="\\n")
    """)


def _error_rates(result: Plan, simulation: Simulation) -> pd.DataFrame:
    seen = simulation.error_rates().drop(columns="name")
    seen = seen.rename(columns={"false_alarm": "false_alarm_simulated", "miss": "miss_simulated"})
    limits = {field: column(result.scenario, field) for field in ("alpha", "beta")}
    table = result.table()[["name", "false_alarm", "miss"]].assign(**limits).join(seen)
    alarms, misses = (list(table.filter(like=error)) for error in ("false_alarm", "miss"))
    return table[["name", "alpha", *alarms, "beta", *misses]]
