"""Presenter mode: a page as one slide that fills the window, worked by keys or a clicker.

The page is laid out 1024 wide, and has 540 of height. The browser enlarges that to the window,
charts and controls included, and shrinks a page that is taller until it fits.
"""

from functools import cache, partial
from importlib.resources import files

import streamlit as st

from anomaly_lab.state.view import Linked

# A button whose key starts with one of these is pressed by the clicker's forward or back key.
NEXT, BACK = "present-next", "present-back"
REVEAL = "present-reveal"  # the key of a container whose switch is worked by R


def active() -> bool:
    """Whether the open page is being presented."""
    return bool(_wanted().value)


def button() -> None:
    st.button(
        "Present",
        on_click=_wanted().set,
        args=(True,),
        type="tertiary",
        icon=":material/co_present:",
        help="Fill the window with this page, for a projector. Escape leaves.",
    )


def stage() -> None:
    """Takes the place of the page links and the sidebar."""
    component = st.components.v2.component(
        "presenter",
        html=_source("presenter.html"),
        css=_source("presenter.css"),
        js=_source("presenter.js"),
        isolate_styles=False,
    )
    component(key="presenter", on_leave_change=partial(_wanted().set, False))


def _wanted() -> Linked:
    return Linked("present", False)


@cache
def _source(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")
