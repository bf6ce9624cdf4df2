"""Which inputs move the cost, and how far each can move before the order changes."""

import pandas as pd
import streamlit as st

from anomaly_core import order_margins, sensitivity
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_lab.charts import what_if as charts
from anomaly_lab.formats import abridged
from anomaly_lab.markup import literal
from anomaly_lab.shell.controls import lazy, page_control
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.widgets import headline_row
from anomaly_lab.shell.work import cached_for_user, cached_with_progress

_INPUTS = {
    "gap": "size of the change",
    "cost": "cost per step",
    "alpha": "α",
    "beta": "β",
    **{name: f"{p.label.lower()} {p.symbol}" for name, p in FAMILY_PARAMETERS.items()},
}


def draw(page: Page) -> None:
    now = page.plan().cost()
    table = cached_with_progress("Varying each input", sensitivity, page.scenario)
    labels = [
        f"{'' if pd.isna(name) else f'{abridged(name, 22)}: '}{_INPUTS.get(field, field)}"
        for name, field in zip(table["component"], table["input"], strict=True)
    ]
    page.heading(
        f"The cost depends most on this input: {literal(labels[0])}"
        if now.value
        else "There is no cost to move"
    )
    page.chart(charts.tornado(table, labels, now.value), "Sensitivity of the cost")
    page.note(
        "Each bar plans afresh with one input changed. It changes for every component, or for one "
        "of those that account for most of the cost. An impossible change has no bar. "
        f"Method: {' or '.join(table['method'].unique())}."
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
    page.chart(charts.margins(margins, field), "Ranges that keep the order")
    with lazy("The figures") as panel:
        if panel.open:
            page.table(table, "Sensitivity")
            page.table(margins, "Order margins")
    page.code("""
        print(lab.sensitivity(scenario).to_string())
        print(lab.order_margins(scenario).to_string())
    """)
