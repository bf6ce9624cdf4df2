"""What the simulated runs of Compare policies show beyond their average."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core.analysis import Plan
from anomaly_core.common import format_method, format_percent
from anomaly_core.model import column
from anomaly_core.search import Simulation
from anomaly_lab.charts.base import policy_label
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page
from anomaly_lab.views.compare_policies import charts
from anomaly_lab.views.compare_policies.expected_costs import Comparison, numbers, with_simulation

_NUMBERS = "The numbers, and what each policy does"


def show(
    page: Page, result: Plan, comparison: Comparison, rival: str, simulation: Simulation | None
) -> Callable[[Simulation], None]:
    """Lay out the parts that need the simulation, and return a function that fills them in.

    If `simulation` is at hand already, they are filled in at once.
    """
    rival = rival if rival in comparison.policies else "random"
    if not comparison.runs:
        with lazy(_NUMBERS, name="figures") as panel:
            if panel.open:
                numbers(page, with_simulation(comparison, None))
        return lambda _: None
    sentence = page.redrawable(partial(_wins, page, comparison, rival), simulation)
    panels: list[tuple[Any, Callable[[Simulation], None]]] = [
        (
            lazy("How much of one run is luck?", name="luck"),
            partial(_luck, page, comparison, rival),
        ),
        (lazy("How often is a verdict wrong?", name="errors"), partial(_errors, page, result)),
        (
            lazy(_NUMBERS, name="figures"),
            lambda ready: numbers(page, with_simulation(comparison, ready)),
        ),
    ]
    # An open panel is emptied first, so that it never shows the previous scenario's simulation.
    places = [(panel.empty(), draw) for panel, draw in panels if panel.open]

    def fill(ready: Simulation) -> None:
        sentence(ready)
        for place, draw in places:
            with place.container():
                draw(ready)

    if simulation:
        fill(simulation)
    else:
        for place, _ in places:
            place.caption("Simulating…")
    return fill


def _wins(page: Page, comparison: Comparison, rival: str, simulation: Simulation | None) -> None:
    luck = f"One search can be lucky. Against “{policy_label(rival)}”, the index order"
    if simulation is None:
        page.say(f"{luck} wins … of single runs, loses … and ties …")
        return
    wins, ties = simulation.table().set_index("policy").loc[rival, ["first_wins", "ties"]]
    won, tied, lost = (format_percent(share, 0) for share in (wins, ties, max(0, 1 - wins - ties)))
    page.say(f"{luck} **wins {won}** of single runs, loses {lost} and ties {tied}.")


def _luck(page: Page, comparison: Comparison, rival: str, simulation: Simulation) -> None:
    assert simulation.costs is not None
    table, units = with_simulation(comparison, simulation), units_of(page.scenario)
    pair, calculated = simulation.costs[["index", rival]], table.set_index("policy")["calculated"]
    left, right = st.columns(2)
    with left:
        page.say("**What a single run costs**")
        page.chart(charts.distributions(pair, units), "Distribution of the cost")
    with right:
        page.say("**Who wins a single run**")
        rivals = table[table["policy"] != "index"]
        page.chart(charts.wins(rivals), "Share of runs that the index order wins")
    page.say("**The average over more and more runs**")
    page.chart(charts.convergence(pair, calculated, units), "Running average")
    page.note("Bands are 95% intervals. A dotted line is a calculated cost.")


def _errors(page: Page, result: Plan, simulation: Simulation) -> None:
    calculated, seen = result.error_probability_of(), simulation.error_probability()
    page.say(
        f"A search in the index order gives at least one wrong verdict in "
        f"**{format_percent(calculated.value)}** of runs "
        f"{format_method(calculated.method)}. The simulation "
        f"found {format_percent(seen.value)} ± {format_percent(seen.margin)}."
    )
    errors = _error_rates(result, simulation)
    page.chart(charts.error_rates(errors), "Error rates against their limits")
    page.note(
        "Each test's error rates are the same under every policy. Lines are the limits, and "
        "filled marks are calculated. Any open marks are simulated, with 95% intervals."
    )
    page.table(errors, "Error rates")


def _error_rates(result: Plan, simulation: Simulation) -> pd.DataFrame:
    seen = simulation.error_rates().drop(columns="name")
    seen = seen.rename(columns={"false_alarm": "false_alarm_simulated", "miss": "miss_simulated"})
    limits = {field: column(result.scenario, field) for field in ("alpha", "beta")}
    table = result.table()[["name", "false_alarm", "miss"]].assign(**limits).join(seen)
    alarms, misses = (list(table.filter(like=error)) for error in ("false_alarm", "miss"))
    return table[["name", "alpha", *alarms, "beta", *misses]]
