"""The design with the least total cost: what it saves, why, and a button that applies it."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import Optimum, Scenario, optimize, plan
from anomaly_core.analysis import Plan
from anomaly_core.common import (
    format_count,
    format_estimate,
    format_number,
    format_percent,
)
from anomaly_core.optimization import common_limits_of, error_limit_grid, missing_price
from anomaly_lab.components import presenter
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.formatting import Units, units_of
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.layout.prices import price_fields, unit_fields
from anomaly_lab.layout.widgets import headline_row
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if.heatmap import heatmap
from anomaly_lab.views.what_if.sweep_charts import ChartAxis
from anomaly_lab.views.what_if.tables import table_panel

_MANY_ERRORS = 0.2  # a chance of any wrong verdict that would surprise the user
_PARTS = {
    "waiting": "Waiting (the expected cost)",
    "false_alarms": "False alarms",
    "misses": "Misses",
    "readings": "Readings",
    "probes": "Probes",
}
_HEADINGS = {
    "action": "What to do",
    "expected_samples": "Readings",
    "present_samples": "Readings now",
}


def draw(page: Page) -> None:
    """Draw the price fields and, once the errors have prices, the best design."""
    scenario, units = page.scenario, units_of(page.scenario)
    headline, buttons = headline_row(0.24)
    # The fields come before the search, so that a user can abandon it by changing one.
    with st.container(horizontal=True, key="design-prices"):
        price_fields(page.state, "design", width=160)
        if not presenter.active():
            unit_fields(page.state, "design", width=110)
    if missing := missing_price(scenario):
        with headline:
            page.heading("To find the best design, say what a wrong verdict costs")
        page.say(
            f"{literal(missing)} Longer tests make fewer errors, but keep the other components "
            "waiting. With both prices, the boundaries and the order that cost least in total can "
            "be found. Enter 0 if an error is free. A price for a probe settles their number too."
        )
        return

    before = page.plan()
    label = "Finding the best design (change anything to abandon it)"
    best = cached_with_progress(label, optimize, scenario)
    after = cached_with_progress("Planning the best design", plan, best.scenario)
    with headline:
        page.heading(literal(_headline(best, units)))
    with buttons:
        _apply_button(page, "Apply the best design", best.scenario, type="primary")
    words, chart = st.columns(2, gap="medium")
    with words:
        page.metrics(*_metrics(before, after, units))
        for sentence in best.explanation:
            page.say(literal(sentence))
        if after.error_probability > _MANY_ERRORS:
            page.say(
                "The chance of at least one wrong verdict is high on purpose: at these prices, "
                "some errors cost less than the time that it would take to avoid them."
            )
        page.note(_method_note(best))
    with chart:
        _common_limits(page, best, units)
    with table_panel(page, "Tables: the boundaries, the parts of the cost, the probes") as is_open:
        if is_open:
            page.table(best.components, "Best design", _HEADINGS)
            page.table(_parts_table(before, after, units), "Parts of the total cost")
            if len(best.probe_counts) > 1:
                page.table(best.probe_counts, "Total cost by number of probes")
    page.code("""
        best = lab.optimize(scenario)
        print(best.present_total_cost, best.total_cost, *best.explanation, sep="\\n")
        print(best.components.to_string(), best.probe_counts.to_string(), sep="\\n")
    """)


def _headline(best: Optimum, units: Units) -> str:
    subject = "best design" if best.optimal else "best design found"
    total = units.cost(format_number(best.total_cost))
    if not best.cost_saved:
        return f"This is already the {subject}, at a total cost of {total}"
    present = units.cost(format_number(best.present_total_cost))
    return f"The {subject} cuts the total cost from {present} to {total}"


def _apply_button(page: Page, label: str, design: Scenario, **look: Any) -> None:
    st.button(
        label,
        on_click=page.state.edit,
        args=(design,),
        disabled=design == page.scenario,
        help="Changes the scenario. Undo takes it back.",
        **look,
    )


def _metrics(before: Plan, after: Plan, units: Units) -> list[Metric]:
    old, new = (result.total_cost_of("index") for result in (before, after))
    if before.scenario == after.scenario:
        total_note, error_note = str(new.method), "in one search"
    else:
        total_note = f"saves {format_percent(1 - new.value / old.value)}"
        error_note = f"with the present design: {format_percent(before.error_probability)}"
    return [
        Metric("Total cost", literal(units.cost(format_estimate(new))), total_note),
        Metric("Chance of any wrong verdict", format_percent(after.error_probability), error_note),
    ]


def _method_note(best: Optimum) -> str:
    quality = (
        "It is within 1% of the optimum over all orders and all tests."
        if best.optimal
        else "It is the best that the search found, and a better one may exist."
    )
    if best.scenario.probe_cost is None:
        probes = format_count(best.scenario.probes, "probe")
        quality += f" It keeps your {probes}; give a probe a price to learn whether more would pay."
    return f"{quality} Method: {best.method}."


def _common_limits(page: Page, best: Optimum, units: Units) -> None:
    present, pair = common_limits_of(page.scenario), (best.common_alpha, best.common_beta)
    pairs = [pair, present] if present else [pair]
    grid = cached_with_progress("Trying pairs of α and β", error_limit_grid, page.scenario, pairs)
    axes = ChartAxis("alpha", "False-alarm limit, α"), ChartAxis("beta", "Miss limit, β")
    figure = heatmap(grid, *axes, "total_cost", units, now=present, best=pair, height=290)
    page.chart(figure, "Total cost against α and β")
    total = literal(units.cost(format_number(best.common_total_cost)))
    off_grid = "" if present else " The present design has no such pair, so it is not marked."
    page.note(
        f"**A simpler design** uses one α and one β for all components. The best pair is α = "
        f"{pair[0]:g} and β = {pair[1]:g}, which costs {total} with the present number of probes. "
        f"Pairs with α + β ≥ 1 are left out.{off_grid}"
    )
    _apply_button(page, "Apply this α and β", best.common_scenario)


def _parts_table(before: Plan, after: Plan, units: Units) -> pd.DataFrame:
    old, new = (result.cost_parts().set_index("part")["cost"] for result in (before, after))
    table = pd.DataFrame({units.cost_title("Now"): old, units.cost_title("Best design"): new})
    table = table[table.any(axis=1)].rename(index=_PARTS)
    table.loc["Total"] = table.sum()
    return table.reset_index()
