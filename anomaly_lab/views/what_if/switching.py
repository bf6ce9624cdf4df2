"""Switching: what it saves to leave tests unfinished, and the delay at which that stops paying."""

import pandas as pd
import streamlit as st

from anomaly_core import InputError
from anomaly_core.analysis import break_even_delay
from anomaly_core.common import format_count, format_percent
from anomaly_core.policies import POLICIES
from anomaly_lab.charts.base import text
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.compute.time_budgets import limited_sweep, runs_for_sweep
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if.sweep_charts import ChartAxis, switching_gain
from anomaly_lab.views.what_if.tables import table_panel

_DELAYS = [0, 1, 2, 3, 4, 6, 8, 12, 20]
_PRIORS = [0.02, 0.1, 0.2, 0.3, 0.5, 0.65, 0.8, 0.95]


def draw(page: Page) -> None:
    """Show the saving of the switching policy against the delay per switch and the prior."""
    scenario, policy = page.scenario, POLICIES["switching"]
    if obstacle := policy.obstacle(scenario):
        st.info(f'{obstacle} Choose it in the sidebar, under "Sequential test".')
        return
    units = units_of(scenario)
    page.uses("seed", "switch_delay")
    runs = runs_for_sweep(page.plan(), "switching")

    def swept(name: str, values: list[float] | list[int]) -> pd.DataFrame:
        arguments = f"{ ({name: values}) }, policy='switching', runs={runs}, seed=seed"
        page.code(f"print(lab.sweep(scenario, {arguments}).to_string())")
        options = {"policy": "switching", "runs": runs, "seed": page.seed}
        label = f"Simulating by {name.replace('_', ' ')}"
        table = cached_with_progress(label, limited_sweep, scenario, {name: values}, **options)
        if table["problem"].iloc[0]:
            raise InputError(table["problem"].iloc[0])
        return table

    tables = [by_delay := swept("switch_delay", _DELAYS)]
    stops, free = break_even_delay(by_delay), by_delay.iloc[0]
    if stops == 0:
        page.heading("Switching gains nothing here, even with no delay")
    else:
        end = (
            f"stops paying by a delay of about {literal(format_count(stops, units.step))}"
            if stops
            else "pays at every delay shown"
        )
        saving = format_percent(1 - free["cost"] / free["index_cost"], 0)
        page.heading(f"Switching with no delay saves {saving}, and {end}")
    page.say(
        "With **switching**, a probe may leave a test unfinished and move to a component whose "
        "index has become higher. Each test keeps its evidence and its boundaries, so its error "
        "rates stay the same. It came close to the best policy in small cases, but we do not "
        "claim that it is optimal."
    )
    left, right = st.columns(2)
    with left:
        along = ChartAxis("switch_delay", f"Delay per switch, in {text(units.steps)}")
        page.chart(switching_gain(by_delay, along, stops), "Saving by delay")
    if scenario.model == "independent":
        with right:
            tables.append(swept("prior", _PRIORS))
            along = ChartAxis("prior", f"Average prior, π, at a delay of {scenario.switch_delay}")
            page.chart(switching_gain(tables[1], along), "Saving by prior")
    page.note(
        f"Simulation of {runs:,} paired runs at each point, with 95% bands. Switching stops paying "
        "at the first delay where it saves under 0.5%, or less than its band. With a long delay "
        "the policy no longer switches, so it never does much worse than the index order."
    )
    with table_panel(page) as is_open:
        if is_open:
            for table in tables:
                shown = [table.columns[0], "cost", "cost_margin", "index_cost", "total_time"]
                page.table(table[shown], f"Switching by {table.columns[0]}")
