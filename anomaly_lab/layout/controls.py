"""Widgets whose values are stored in the page's address, so that a link reproduces them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import streamlit as st

from anomaly_lab.state.view import (
    Linked,
    as_text,
    current,
    like,
    name_for,
    one_of,
    or_none,
    several,
)
from anomaly_lab.state.widget_sync import show_in_widget, synced_widget

_LARGEST = 2**53 - 1  # the largest integer that a browser's number field holds exactly
_Options = dict[str, Any]


def page_control(widget: Callable[..., Any], label: str, **options: Any) -> Any:
    """Draw a Streamlit widget whose value is stored in the address, and return that value.

    Parameters
    ----------
    widget
        A Streamlit function, such as `st.selectbox`.
    label
        The widget's label.
    **options
        Passed to the widget, with two exceptions. `name` is the parameter's name in the address,
        by default made from the `key` or the label. Set it when you change a label, so that old
        links keep working. `on_change` is called without arguments, after the value is stored.
    """
    key, then = options.setdefault("key", label), options.pop("on_change", lambda: None)
    name = options.pop("name", None) or name_for(key)
    linked = _LINKED_BY_WIDGET[widget.__name__](name, options)

    def apply(value: Any) -> None:
        linked.set(value)
        then()

    synced_widget(widget, label, linked.value, apply, **options)
    current().controls[label] = _in_words(linked.value, options)
    return linked.value


def lazy(label: str, **options: Any) -> Any:
    """Draw an expander whose state is stored in the address. Draw its content only if `.open`.

    `name` is as for `page_control`, and the other options go to `st.expander`.
    """
    key = options.pop("key", label)
    opened = Linked(options.pop("name", None) or name_for(key), options.pop("expanded", False))
    show_in_widget(key, opened.value)
    return st.expander(
        label, key=key, on_change=lambda: opened.set(st.session_state[key]), **options
    )


def _in_words(value: Any, options: _Options) -> str:
    if isinstance(value, list | tuple):
        joint = ", " if isinstance(value, list) else " to "
        return joint.join(_in_words(each, options) for each in value)
    if value is None:
        return ""
    if "format_func" in options:
        return str(options["format_func"](value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    with suppress(KeyError, TypeError, ValueError):  # Streamlit has formats that Python lacks
        return str(options["format"] % value)
    return as_text(value)


def _flag(name: str, options: _Options) -> Linked:
    return Linked(name, bool(options.get("value")))


def _text(name: str, options: _Options) -> Linked:
    most = options.get("max_chars") or _LARGEST
    return Linked(name, options.get("value") or "", valid=lambda text: len(text) <= most)


def _single_choice(name: str, options: _Options) -> Linked:
    choices, index = list(options["options"]), options.get("index", 0)
    if index is None or not choices:
        return Linked(name, None, options=choices)
    return Linked(name, choices[index], options=choices)


def _multiple_choice(name: str, options: _Options) -> Linked:
    default, most = options.get("default"), options.get("max_selections") or _LARGEST
    return Linked(
        name,
        [default] if isinstance(default, str) else list(default or ()),
        codec=several(one_of(options["options"])),
        valid=lambda chosen: len(set(chosen)) == len(chosen) <= most,
    )


def _buttons(name: str, options: _Options) -> Linked:
    if options.get("selection_mode") == "multi":
        return _multiple_choice(name, options)
    codec = one_of(options["options"])
    return Linked(
        name, options.get("default"), codec=codec if options.get("required") else or_none(codec)
    )


def _steps(name: str, options: _Options) -> Linked:
    steps = list(options["options"])
    default = options.get("value", steps[0])
    if not isinstance(default, tuple | list):
        return Linked(name, default, options=steps)
    return Linked(
        name,
        tuple(default),
        codec=several(one_of(steps), tuple),
        valid=lambda ends: len(ends) == 2 and steps.index(ends[0]) <= steps.index(ends[1]),
    )


def _number(name: str, options: _Options) -> Linked:
    least, most = options.get("min_value"), options.get("max_value")
    default = options.get("value", 0.0 if least is None else least)
    low, high = -_LARGEST if least is None else least, _LARGEST if most is None else most
    if isinstance(default, tuple | list):
        return Linked(
            name,
            tuple(default),
            codec=several(like(default[0]), tuple),
            valid=lambda ends: len(ends) == 2 and low <= ends[0] <= ends[1] <= high,
        )
    sample = next(x for x in (default, least, most, options.get("step"), 0.0) if x is not None)
    codec = like(sample) if default is not None else or_none(like(sample))
    return Linked(name, default, codec=codec, valid=lambda x: x is None or low <= x <= high)


_LINKED_BY_WIDGET: dict[str, Callable[[str, _Options], Linked]] = {
    "checkbox": _flag,
    "toggle": _flag,
    "text_input": _text,
    "text_area": _text,
    "selectbox": _single_choice,
    "radio": _single_choice,
    "multiselect": _multiple_choice,
    "pills": _buttons,
    "segmented_control": _buttons,
    "select_slider": _steps,
    "slider": _number,
    "number_input": _number,
}
