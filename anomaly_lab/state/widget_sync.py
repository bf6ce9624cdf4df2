"""Keep a widget in step with a value that is stored elsewhere, even if the browser lags behind."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from anomaly_lab.state import view

# The argument that sets a widget's default, where that is not `value`.
_DEFAULT_OPTION = dict.fromkeys(["selectbox", "radio"], "index")
_DEFAULT_OPTION |= dict.fromkeys(["multiselect", "pills", "segmented_control"], "default")


def synced_widget(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    apply: Callable[[Any], object],
    /,
    **options: Any,
) -> None:
    """Draw a widget that shows `value`. `apply_widget_changes` passes a new value to `apply`."""
    key = options.setdefault("key", label)
    show_in_widget(key, value)

    def moved() -> None:
        _store("moves")[key] = st.session_state[key], apply

    widget(label, on_change=moved, **options | _as_default(widget.__name__, value, options))


def _as_default(kind: str, value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Return the option that makes `value` the widget's default.

    A widget falls back to its default if the browser loads it late, or if its labels change. It
    then reports that as the user's change, so the default must be the current value.
    """
    name = _DEFAULT_OPTION.get(kind, "value")
    if value is None or options.get(name, ...) is None:  # a default of None lets the user clear it
        return {name: None}
    if name == "index":
        return {name: list(options["options"]).index(value)}
    return {name: value}


def show_in_widget(key: str, value: Any) -> None:
    """Make the widget with this key show `value`.

    The value is set only if it differs or the page has changed. Setting it on every run would undo
    a change that the user has made in the meantime. But the browser has a separate copy of the
    widget for each page, which starts from the default unless it is set.
    """
    set_on, replaced, page = _store("set on"), _store("replaced"), view.current().page
    replaced.pop(key, None)
    if key in st.session_state and st.session_state[key] != value:
        replaced[key] = st.session_state[key]
    if key not in st.session_state or key in replaced or set_on.get(key) != page:
        st.session_state[key], set_on[key] = value, page


def apply_widget_changes() -> None:
    """Apply the changes that the user made to synced widgets.

    The browser sends the values of all widgets with each change. If it has not yet shown the values
    that the server last set, the old ones come back too. Those echoes are ignored, since they would
    undo the previous change.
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
    """Discard the widgets' pending changes, which are out of date after Back or Forward."""
    for name in ("moves", "set on", "replaced"):
        _store(name).clear()


def _store(name: str) -> dict[str, Any]:
    return st.session_state.setdefault(name, {})
