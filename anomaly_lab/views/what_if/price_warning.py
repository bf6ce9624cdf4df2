"""The warning that looser error limits only look cheaper while errors are left out of the cost."""

from collections.abc import Callable, Iterable

import streamlit as st

from anomaly_core.analysis import Axis
from anomaly_core.model import ERROR_PRICES
from anomaly_core.optimization import missing_price
from anomaly_lab.layout.page import Page
from anomaly_lab.layout.prices import price_fields

_LIMITS = ("alpha", "beta")
_TRADES_ERRORS_FOR_TIME = (*_LIMITS, "lower", "upper", "observation_cost", "max_samples")


def warn_about_errors(
    page: Page, axes: Iterable[Axis], measure: str, slot: str, show_total: Callable[[], None]
) -> None:
    """Warn if one of the axes trades errors for time, and `measure` does not count the errors.

    Where errors have no price, the price fields follow. Otherwise a button calls `show_total`.
    `slot` keeps the keys of these controls apart from those of another analysis.
    """
    names = {axis if isinstance(axis, str) else axis[1] for axis in axes}
    scenario = page.scenario
    is_by_hand = all(None not in (part.lower, part.upper) for part in scenario.components)
    if names.intersection(_LIMITS) and is_by_hand and scenario.test == "sprt":
        page.warn("**α and β have no effect here**, because every boundary is set by hand.")
    elif measure == "errors" or not names.intersection(_TRADES_ERRORS_FOR_TIME):
        return
    elif missing_price(scenario):
        page.warn(
            "**Looser limits only look cheaper.** They cause more wrong verdicts, and some wrong "
            "verdicts have no price yet. Enter what a false alarm and a miss cost."
        )
        with st.container(horizontal=True):
            price_fields(page.state, slot, ERROR_PRICES, width=180)
    elif measure != "total_cost":
        page.warn(
            "**Looser limits only look cheaper.** They cause more wrong verdicts, which only the "
            "total cost counts."
        )
        st.button("Use the total cost", key=f"{slot} total", on_click=show_total)
