"""Overview's exhibit: each component's index as a sum to read, and what other orders cost.

It is plain HTML, so it shows before any chart library has loaded, and its rows can glide.
"""

import json
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

_KEY, _TURN = "board", "board turn"


def show(data: dict[str, Any], on_action: Callable[[dict[str, Any]], object]) -> None:
    """An action has `pick`, or `order`, or `name`, `field` and `value`."""

    def acted() -> None:
        if action := st.session_state[_KEY].get("action"):
            st.session_state[_TURN] = action["turn"]
            on_action(action)

    # Declared on each run: the registry belongs to the server, which tests start afresh.
    component = st.components.v2.component("board", **_sources())
    # The turn tells the browser which of its actions this answers.
    component(
        key=_KEY, data=data | {"turn": st.session_state.get(_TURN, 0)}, on_action_change=acted
    )


def standalone(data: dict[str, Any]) -> str:
    """The same board for a plain HTML page, with nothing to move."""
    sources = _sources()
    inner = f"<style>{sources['css']}</style>{sources['html']}"
    markup, content = (json.dumps(part).replace("<", "\\u003c") for part in (inner, data))
    return (
        f'<div id="board"></div><script type="module">{sources["js"]}\n'
        'const parentElement = document.getElementById("board").attachShadow({mode: "open"});'
        f"parentElement.innerHTML = {markup}; mount({{parentElement, data: {content}}});</script>"
    )


@cache
def _sources() -> dict[str, Any]:
    def read(*names: str) -> str:
        return "\n".join((files(__name__) / name).read_text(encoding="utf-8") for name in names)

    scripts = read("elements.js", "ranking.js", "rivals.js", "image.js", "board.js")
    return {"html": read("board.html"), "css": read("board.css"), "js": scripts}
