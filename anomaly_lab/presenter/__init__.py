"""Presenter mode: a page as one slide that fills the window, worked by keys or a clicker.

The page is laid out 1024 wide, and has 540 of height. The browser enlarges that to the window,
charts and controls included, and shrinks a page that is taller until it fits.
"""

from functools import cache
from importlib.resources import files

import streamlit as st

PAGES = ("Overview", "Live run", "Lessons")

# A button whose key starts with one of these is pressed by the clicker's forward or back key.
NEXT, BACK = "present-next", "present-back"

_SLOT = "presenting"


def active() -> bool:
    """Whether the open page is being presented."""
    if _SLOT not in st.session_state:
        st.session_state[_SLOT] = st.query_params.get("present") == "1"
    return st.session_state[_SLOT] and st.session_state.get("page") in PAGES


def button() -> None:
    st.button(
        "Present",
        on_click=_switch,
        args=(True,),
        type="tertiary",
        icon=":material/co_present:",
        help="Fill the window with this page, for a projector. Escape leaves.",
    )


def stage() -> None:
    """Takes the place of the page links and the sidebar."""
    if st.query_params.get("present") != "1":
        st.query_params["present"] = "1"
    component = st.components.v2.component(
        "presenter",
        html=_source("presenter.html"),
        css=_source("presenter.css"),
        js=_source("presenter.js"),
        isolate_styles=False,
    )
    component(key="presenter", on_leave_change=lambda: _switch(False))


def _switch(on: bool) -> None:
    st.session_state[_SLOT] = on
    st.query_params.pop("present", None)


@cache
def _source(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")
