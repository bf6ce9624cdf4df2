"""Uploaded files, kept in the session because the uploader forgets them on a page switch."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

import streamlit as st

from anomaly_core import InputError, ReadOptions
from anomaly_core.common import format_list
from anomaly_lab.state.widget_sync import synced_widget

OPTIONS = {option.name: option.metadata for option in fields(ReadOptions)}


@dataclass
class Upload:
    """An uploaded file, or several that are read as one log, with the options for reading."""

    name: str
    data: bytes | dict[str, bytes]  # several files are known by their names
    options: dict[str, str] = field(default_factory=dict)


def current(slot: str) -> Upload | None:
    """Return the file that was last uploaded into this slot."""
    return st.session_state.get(slot)


def empty_uploader(slot: str) -> None:
    """Clear the uploader widget. The file stays in the session, for the browser's Back button."""
    st.session_state[f"{slot} version"] = st.session_state.get(f"{slot} version", 0) + 1


def uploader(label: str, slot: str, then: Callable[[], object], **options: Any) -> None:
    """Draw an uploader that stores its files in the slot, and then calls `then`."""
    key = f"{slot} uploader {st.session_state.get(f'{slot} version', 0)}"

    def received() -> None:
        st.session_state[slot] = _as_upload(st.session_state[key])
        then()

    st.file_uploader(label, key=key, on_change=received, **options)


def _as_upload(received: Any) -> Upload | None:
    files = received if isinstance(received, list) else [received] if received else []
    contents = {file.name: file.getvalue() for file in files}  # a newer copy replaces an older one
    if len(contents) > 1:
        return Upload(format_list(sorted(contents), 3), contents)
    return Upload(*contents.popitem()) if contents else None


def reading_options(slot: str, names: Collection[str], then: Callable[[], object]) -> None:
    """Draw controls for reading options that are stored with the file, and not in the address."""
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
    """Draw a control for each named reading option. An empty one is detected from the file."""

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
    """Apply changes to some reading options, and drop those that are now empty."""
    return {name: value for name, value in {**options, **changes}.items() if value}


def error_message(upload: Upload, error: InputError, place: str) -> str:
    """Word a refusal for the page, and point to the control that would settle it."""
    if not error.option:
        return f"{upload.name}: {error}"
    # The controls for counting events stand in the open.
    where = "below" if error.option.startswith("count") else f'under "{place}"'
    hint = f' Set "{OPTIONS[error.option]["label"]}" {where}.'
    return f"{upload.name}: {error}{hint}"
