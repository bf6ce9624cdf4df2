"""The user's saved scenarios, and up to four of them side by side."""

import streamlit as st

from anomaly_lab.sections.saved import comparing, listing
from anomaly_lab.sections.saved.library import Library
from anomaly_lab.shell.page import Page


def draw(page: Page) -> None:
    left, right = st.columns([5, 9], gap="medium")
    library = Library(comparing.chosen())
    with left:
        listing.draw(library, page.state)
    with right:
        comparing.draw(library, page)
