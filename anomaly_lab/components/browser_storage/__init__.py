"""Read and write one text in the browser's local storage.

The server sees the text only while the page is open.
"""

from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from anomaly_lab.components.assets import BrowserComponent

_COMPONENT = BrowserComponent("browser_storage")


class Stored(NamedTuple):
    """What the browser holds under a key, and how the latest write went."""

    text: str | None
    forbidden: bool  # the browser allows this site no storage
    writing: bool  # the browser has not yet answered the latest `write`
    failure: str | None  # why that write failed: "full", "forbidden", or "changed" by another tab


def read(key: str) -> Stored | None:
    """Return what is stored under `key`, or None until the browser answers with a rerun.

    This draws the component, so call it once in each run of a page.
    """
    request = st.session_state.get(f"{key} write")
    if (found := _exchange(key, request)) is None:
        return None
    if request and found.get("wrote") == request["id"]:
        st.session_state[f"{key} write"] = request = None
    failure = None if request else found.get("failure")
    return Stored(found.get("text"), bool(found.get("forbidden")), bool(request), failure)


def write(key: str, text: str, before: str | None) -> None:
    """Ask the browser to store `text`, provided that it still holds `before`.

    Call it from a widget's callback. The next `read` sends the request.
    """
    st.session_state[f"{key} write"] = {"id": uuid4().hex, "before": before, "text": text}


def _exchange(key: str, request: dict[str, Any] | None) -> dict[str, Any] | None:
    """Send the pending write, if there is one, and return the browser's latest report."""
    heard = st.session_state.get(key, {}).get("found") is not None
    data = {"key": key, "write": request, "heard": heard}
    with st.container(key="browser-storage"):
        return _COMPONENT.show(key=key, data=data, on_found_change=lambda: None).get("found")
