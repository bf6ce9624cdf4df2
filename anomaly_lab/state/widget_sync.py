"""Keeping a widget and a value held elsewhere in step, though the browser may lag behind."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from anomaly_lab.state import view


def synced_widget(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    apply: Callable[[Any], object],
    /,
    **options: Any,
) -> None:
    """The widget shows `value`, and `take_moves` passes a new one to `apply`."""
    key = options.setdefault("key", label)
    show_in_widget(key, value)

    def moved() -> None:
        _store("moves")[key] = st.session_state[key], apply

    widget(label, on_change=moved, **options)


def show_in_widget(key: str, value: Any) -> None:
    """Make the widget with this key show `value`.

    Setting it on every run would undo a move that the user has made in the meantime. But each
    page has its own copy in the browser, which starts from the default unless it is set.
    """
    set_on, replaced, page = _store("set on"), _store("replaced"), view.current().page
    replaced.pop(key, None)
    if key in st.session_state and st.session_state[key] != value:
        replaced[key] = st.session_state[key]
    if key not in st.session_state or key in replaced or set_on.get(key) != page:
        st.session_state[key], set_on[key] = value, page


def apply_widget_changes() -> None:
    """Apply what the user changed.

    The browser sends every widget's value with each move. If it has yet to show what was
    set, the replaced values come back beside the real move, and would undo the change before.
    """
    moves, replaced = st.session_state.pop("moves", {}), _store("replaced")
    echoes = {key for key, (value, _) in moves.items() if replaced.get(key, ...) == value}
    lagging = bool(echoes) and len(moves) > 1
    for key, (value, apply) in moves.items():
        if lagging and key in replaced:
            _store("set on").pop(key, None)  # the late value is about to overwrite this one
        if not (lagging and key in echoes):
            apply(value)


def forget_widgets() -> None:
    """After Back or Forward, whatever the browser's widgets hold is out of date."""
    for name in ("moves", "set on", "replaced"):
        _store(name).clear()


def _store(name: str) -> dict[str, Any]:
    return st.session_state.setdefault(name, {})
