"""One component's SPRT boundaries, set by hand."""

from functools import partial

import streamlit as st

from anomaly_core import Component, InputError, vary
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page
from anomaly_lab.state.widget_sync import synced_widget


def set_by_hand(page: Page, part: Component) -> None:
    """Offer fields for the component's lower and upper boundary."""
    if page.scenario.test != "sprt":
        return
    state = page.state

    def apply(field: str, value: float | None) -> None:
        try:
            state.edit(vary(state.scenario, field, value, part.name))
        except InputError as error:
            state.refuse(error)

    fold = lazy("Set this component's boundaries by hand", name="by-hand")
    with fold, st.container(horizontal=True):
        for field, sign in (("lower", "negative"), ("upper", "positive")):
            synced_widget(
                st.number_input,
                f"{field.capitalize()} boundary of the evidence",
                getattr(part, field),
                partial(apply, field),
                value=None,
                step=0.5,
                format="%g",
                placeholder="From α and β",
                help=f"Usually a {sign} number. It applies on every page. Clear it to go back to "
                "the boundary that α and β give.",
            )
