"""Which inputs move the cost, and how far each can move before the order changes."""

import pandas as pd
import streamlit as st

from anomaly_core import order_margins, sensitivity
from anomaly_core.common import shorten
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_lab import glossary
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.layout.widgets import headline_row
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if import sensitivity_charts as charts

_INPUTS = {
    "gap": "size of the change",
    "cost": "cost per step",
    "alpha": "false-alarm limit, α",
    "beta": "miss limit, β",
    **{name: f"{p.label.lower()}, {p.symbol}" for name, p in FAMILY_PARAMETERS.items()},
}


def draw(page: Page) -> None:
    now = page.plan().cost()
    table = cached_with_progress("Varying each input", sensitivity, page.scenario)
    inputs = [_INPUTS.get(field, field) for field in table["input"]]
    owner = table["component"].iloc[0]
    page.heading(
        f"The cost depends most on the {inputs[0].split(', ')[0]}"
        + ("" if pd.isna(owner) else f" of {literal(shorten(owner, 40))}")
        if now.value
        else "There is no cost to move"
    )
    page.chart(charts.tornado(table, inputs, now.value), "Sensitivity of the cost")
    page.note(
        "Each bar is a fresh plan with one input 10% lower or higher, either for all components "
        "or for one of the few that account for most of the cost. An impossible change has no "
        f"bar. Method: {' or '.join(table['method'].unique())}."
    )

    headline, controls = headline_row(0.2)
    with headline:
        page.heading("How far one input can move before the order changes")
    with controls:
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
    units = units_of(page.scenario)
    title = units.cost_title(f"Cost per {units.step}") if field == "cost" else glossary.label(field)
    page.chart(charts.margins(margins, field, title), "Ranges that keep the order")
    page.note(
        f"Rows are in test order. While a component's {field} stays on its bar, and nothing else "
        "changes, it keeps its place. A bar that reaches the edge has no end there."
    )
    with lazy("The figures") as panel:
        if panel.open:
            page.table(table, "Sensitivity")
            page.table(margins, "Order margins")
    page.code("""
        print(lab.sensitivity(scenario).to_string())
        print(lab.order_margins(scenario).to_string())
    """)
