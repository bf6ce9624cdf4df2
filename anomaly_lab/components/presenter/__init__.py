"""Presenter mode: a page as one slide that fills the window, controlled by keys or a clicker.

The page is laid out for 1024 by 548 pixels. The browser scales it up to the window, charts and
controls included. A taller page is scaled down to fit, and a much taller one scrolls. Closed panels
are left off the slide. The sidebar is hidden until the S key or its button opens it.
"""

from functools import partial

import streamlit as st

from anomaly_lab.components.assets import BrowserComponent
from anomaly_lab.state.view import Linked

# The clicker's forward and back keys press the button whose key starts with NEXT or BACK.
NEXT, BACK = "present-next", "present-back"
REVEAL = "present-reveal"  # the R key flips the switch in the container that has this key

_COMPONENT = BrowserComponent("presenter", isolate_styles=False)


def active() -> bool:
    """Return whether the open page is being presented."""
    return bool(_presenting().value)


def button() -> None:
    """Draw the button that starts presenter mode."""
    st.button(
        "Present",
        on_click=_presenting().set,
        args=(True,),
        type="tertiary",
        icon=":material/co_present:",
        help="Fill the window with this page, for a projector. Press Escape to leave.",
    )


def toolbar(has_sliders: bool) -> None:
    """Turn the page into a slide, and draw the bar below it in place of the page links."""
    leave = partial(_presenting().set, False)
    _COMPONENT.show(key="presenter", data={"hasSliders": has_sliders}, on_leave_change=leave)


def _presenting() -> Linked:
    return Linked("present", False)
