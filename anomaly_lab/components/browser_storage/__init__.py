"""One text in the browser's own storage. The server sees it only while the page is open."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st


class Stored(NamedTuple):
    text: str | None
    forbidden: bool  # the browser allows this site no storage
    writing: bool  # the latest `write` has yet to be answered
    failure: str | None  # of that write: "full", "forbidden", or "changed" by another tab


def read(key: str) -> Stored | None:
    """None until the browser has answered, which it does with a rerun. Call it once in a run."""
    order = st.session_state.get(f"{key} write")
    if (found := _exchange(key, order)) is None:
        return None
    if order and found.get("wrote") == order["id"]:
        st.session_state[f"{key} write"] = order = None
    failure = None if order else found.get("failure")
    return Stored(found.get("text"), bool(found.get("forbidden")), bool(order), failure)


def write(key: str, text: str, before: str | None) -> None:
    """From a callback. It is refused unless the storage still holds `before`."""
    st.session_state[f"{key} write"] = {"id": uuid4().hex, "before": before, "text": text}


def _exchange(key: str, order: dict[str, Any] | None) -> dict[str, Any] | None:
    component = st.components.v2.component("browser_storage", js=_script())
    heard = st.session_state.get(key, {}).get("found") is not None
    data = {"key": key, "write": order, "heard": heard}
    with st.container(key="browser-storage"):
        return component(key=key, data=data, on_found_change=lambda: None).get("found")


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
