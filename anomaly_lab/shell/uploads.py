"""Users' files and how to read them. Streamlit's uploader forgets a file on a page switch."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

import streamlit as st

from anomaly_core import InputError, ReadOptions
from anomaly_lab.shell.binding import synced_widget

OPTIONS = {option.name: option.metadata for option in fields(ReadOptions)}


@dataclass
class Upload:
    name: str
    data: bytes
    options: dict[str, str] = field(default_factory=dict)


def current(slot: str) -> Upload | None:
    return st.session_state.get(slot)


def forget(slot: str) -> None:
    st.session_state[slot] = None
    st.session_state[f"{slot} version"] = st.session_state.get(f"{slot} version", 0) + 1


def uploader(label: str, slot: str, then: Callable[[], object], **options: Any) -> None:
    key = f"{slot} uploader {st.session_state.get(f'{slot} version', 0)}"

    def received() -> None:
        file = st.session_state[key]
        st.session_state[slot] = file and Upload(file.name, file.getvalue())
        then()

    st.file_uploader(label, key=key, on_change=received, **options)


def reading_options(
    slot: str,
    names: Collection[str] = OPTIONS,
    then: Callable[[], object] = lambda: None,
    **look: Any,
) -> None:
    """A control for each of the reader's options; an empty one is detected from the file."""
    upload = st.session_state[slot]

    def choose(name: str, value: str | None) -> None:
        upload.options = {k: v for k, v in (upload.options | {name: value}).items() if v}
        then()

    for name in names:
        about, value = OPTIONS[name], upload.options.get(name)
        common = {"key": f"{slot} {name}", "help": about["help"], "placeholder": "Detect", **look}
        apply = partial(choose, name)
        if choices := about.get("choices"):
            synced_widget(
                st.selectbox, about["label"], value, apply, options=choices, index=None, **common
            )
        else:
            synced_widget(st.text_input, about["label"], value or "", apply, **common)


def complaint(upload: Upload, error: InputError, place: str) -> str:
    mend = f' Set "{OPTIONS[error.option]["label"]}" under "{place}".' if error.option else ""
    return f"{upload.name}: {error}{mend}"
