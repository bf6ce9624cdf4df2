"""Users' files and how to read them. Streamlit's uploader forgets a file on a page switch."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

import streamlit as st

from anomaly_core import InputError, ReadOptions
from anomaly_lab.state.widget_sync import synced_widget

OPTIONS = {option.name: option.metadata for option in fields(ReadOptions)}


@dataclass
class Upload:
    name: str
    data: bytes
    options: dict[str, str] = field(default_factory=dict)


def current(slot: str) -> Upload | None:
    return st.session_state.get(slot)


def empty_uploader(slot: str) -> None:
    """The file stays in the session, for the browser's Back button."""
    st.session_state[f"{slot} version"] = st.session_state.get(f"{slot} version", 0) + 1


def uploader(label: str, slot: str, then: Callable[[], object], **options: Any) -> None:
    key = f"{slot} uploader {st.session_state.get(f'{slot} version', 0)}"

    def received() -> None:
        file = st.session_state[key]
        st.session_state[slot] = file and Upload(file.name, file.getvalue())
        then()

    st.file_uploader(label, key=key, on_change=received, **options)


def reading_options(slot: str, names: Collection[str], then: Callable[[], object]) -> None:
    """Controls for options that stay with the file, and not in the address."""
    upload = st.session_state[slot]

    def change(**changes: str | None) -> None:
        upload.options = changed(upload.options, changes)
        then()

    option_controls(slot, names, upload.options, change)


def option_controls(
    key: str,
    names: Collection[str],
    values: Mapping[str, str],
    change: Callable[..., object],
    **look: Any,
) -> None:
    """A control for some of the reader's options; an empty one is detected from the file."""

    def choose(name: str, value: str | None) -> None:
        change(**{name: value})

    for name in names:
        about, value = OPTIONS[name], values.get(name)
        common = {"key": f"{key} {name}", "help": about["help"], "placeholder": "Detect", **look}
        apply = partial(choose, name)
        if choices := about.get("choices"):
            synced_widget(
                st.selectbox, about["label"], value, apply, options=choices, index=None, **common
            )
        else:
            synced_widget(st.text_input, about["label"], value or "", apply, **common)


def changed(options: Mapping[str, str], changes: Mapping[str, str | None]) -> dict[str, str]:
    return {name: value for name, value in {**options, **changes}.items() if value}


def error_message(upload: Upload, error: InputError, place: str) -> str:
    if not error.option:
        return f"{upload.name}: {error}"
    # The controls for counting events stand in the open.
    where = "below" if error.option.startswith("count") else f'under "{place}"'
    hint = f' Set "{OPTIONS[error.option]["label"]}" {where}.'
    return f"{upload.name}: {error}{hint}"
