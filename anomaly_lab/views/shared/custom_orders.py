"""Orders other than the built-in ones: the user's own, and the best of them all."""

import math
from dataclasses import replace

import streamlit as st

from anomaly_core.analysis import Plan
from anomaly_core.common import MAX_EXHAUSTIVE, format_estimate
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state.widget_sync import synced_widget


def own_order(page: Page) -> None:
    """Draw a panel in which the user enters an order of their own."""

    def apply(names: list[str]) -> None:
        page.state.adjust("own order", lambda scenario: replace(scenario, own_order=names))

    with lazy("Set your own order") as panel:
        if panel.open:
            synced_widget(
                st.multiselect,
                "Test these first, in this order",
                list(page.scenario.own_order),
                apply,
                options=page.scenario.names,
                help='The rest follow as they stand in the table. This is the policy "Your order".',
            )
            page.say(f"Your order costs **{format_estimate(page.plan().cost('own'))}**.")


def every_order(page: Page, result: Plan) -> None:
    """Draw a panel that finds the best order by trying them all."""
    count = len(page.scenario.components)
    with lazy("Try every order") as panel:
        if panel.open and count > MAX_EXHAUSTIVE:
            st.info(f"This is limited to {MAX_EXHAUSTIVE} components, and there are {count:,}.")
        elif panel.open:
            with st.spinner("Trying every order"):
                best = cached_for_user("best order", Plan.best_order, result)
            page.say(
                f"The best of all {math.factorial(count):,} orders is {literal(', '.join(best))}, "
                f"at **{format_estimate(result.cost(best))}**. The index order costs "
                f"{format_estimate(result.cost())}."
            )
            page.code("print(lab.plan(scenario).best_order())")
