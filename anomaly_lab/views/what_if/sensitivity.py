"""Sensitivity: which inputs move the cost, and how far each can move before the order changes."""

import pandas as pd
import streamlit as st

from anomaly_core import order_margins, sensitivity
from anomaly_core.common import shorten
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_lab import glossary
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if import sensitivity_charts as charts
from anomaly_lab.views.what_if.tables import table_panel

_INPUTS = {
    "gap": "size of the change",
    "cost": "cost per step",
    "alpha": "false-alarm limit",
    "beta": "miss limit",
    **{name: f"{p.label.lower()}, {p.symbol}" for name, p in FAMILY_PARAMETERS.items()},
}


def draw(page: Page) -> None:
    """Show the tornado chart, and beside it the ranges over which the order stays the same."""
    now, units = page.plan().cost(), units_of(page.scenario)
    table = cached_with_progress("Varying each input", sensitivity, page.scenario)
    inputs = [_INPUTS.get(field, field) for field in table["input"]]
    owner = table["component"].iloc[0]
    whose = "" if pd.isna(owner) else f" of {literal(shorten(owner, 40))}"
    if now.value:
        page.heading(f"The expected cost depends most on the {inputs[0].split(', ')[0]}{whose}")
    else:
        page.heading("The expected cost is 0, so no input moves it")
    left, right = st.columns(2, gap="medium")
    with left:
        page.chart(charts.tornado(table, inputs, now.value), "Sensitivity of the cost")
        page.note(
            "Each bar is a new plan with one input multiplied by 0.9 or 1.1. An impossible change "
            f"has no bar. Errors are not counted. Method: {' or '.join(table['method'].unique())}."
        )
    with right:
        page.say("**How far can one input move before the order changes?**")
        field = page_control(
            st.segmented_control,
            "Input",
            options=["cost", "prior"],
            default="cost",
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
        )
        margins = cached_for_user("margins", order_margins, page.scenario)
        title = (
            units.cost_title(f"Cost per {units.step}") if field == "cost" else glossary.label(field)
        )
        page.chart(charts.margins(margins, field, title), "Ranges that keep the order")
        page.note(
            f"Rows are in test order. A component keeps its place while its {field} stays on its "
            "bar and nothing else changes. A bar that reaches the edge has no limit on that side."
        )
    with table_panel(page, "Tables") as is_open:
        if is_open:
            page.table(table, "Sensitivity")
            page.table(margins, "Order margins")
    page.code("""
        print(lab.sensitivity(scenario).to_string())
        print(lab.order_margins(scenario).to_string())
    """)
