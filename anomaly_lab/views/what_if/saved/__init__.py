"""The user's saved scenarios, and up to four of them side by side."""

import streamlit as st

from anomaly_lab.layout.page import Page
from anomaly_lab.views.what_if.saved import comparison, scenario_list
from anomaly_lab.views.what_if.saved.library import Library


def draw(page: Page) -> None:
    """Draw the list of saved scenarios, and beside it the comparison."""
    left, right = st.columns([5, 9], gap="medium")
    library = Library(comparison.chosen())
    with left:
        scenario_list.draw(library, page.state)
    with right:
        comparison.draw(library, page)
