"""The board on Overview: how each component's index is formed, and what other orders cost.

It is plain HTML, so it appears before any chart library has loaded and its rows can be animated.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from anomaly_lab.components.assets import BrowserComponent

_COMPONENT = BrowserComponent("board")
_KEY, _TURN = "board", "board turn"


def show(data: dict[str, Any], on_action: Callable[[dict[str, Any]], object]) -> None:
    """Draw the board.

    Parameters
    ----------
    data
        What `views.overview.board_content.board_content` returns.
    on_action
        Called with each action of the user. An action has the key `pick` (a component was
        clicked), or `order` (the user's order changed), or `name`, `field` and `value` (a handle
        was moved).
    """

    def acted() -> None:
        if action := st.session_state[_KEY].get("action"):
            st.session_state[_TURN] = action["turn"]
            on_action(action)

    # The turn tells the browser which of its actions this data answers.
    turn = {"turn": st.session_state.get(_TURN, 0)}
    _COMPONENT.show(key=_KEY, data=data | turn, on_action_change=acted)


def standalone(data: dict[str, Any]) -> str:
    """Return the board as HTML for a report, without its controls."""
    return _COMPONENT.standalone(data)
