"""Controls that several pages use."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core.common import format_number
from anomaly_core.storage import to_csv
from anomaly_lab.formatting import slug
from anomaly_lab.state.widget_sync import synced_widget


def ladder(
    label: str, value: Any, apply: Callable[[Any], object], steps: Iterable[float], **options: Any
) -> None:
    """Draw a slider over unevenly spaced steps, and pass a new value to `apply`.

    `value` is a number, or a pair for a slider with two handles. It is added to the steps if it is
    not one of them.
    """
    ends = value if isinstance(value, tuple) else (value,)
    labels = {format_number(step, 4): step for step in steps}
    for end in ends:  # a rounding error must not look like a new value
        if not math.isclose(end, labels.setdefault(format_number(end, 4), end), rel_tol=1e-12):
            labels[format_number(end, 4)] = end
    shown = tuple(labels[format_number(end, 4)] for end in ends)
    current = shown if isinstance(value, tuple) else shown[0]
    options.setdefault("format_func", lambda step: format_number(step, 4))
    synced_widget(
        st.select_slider, label, current, apply, options=sorted(labels.values()), **options
    )


def decades(least: float, most: float, within: Sequence[float] = (1, 2, 5)) -> list[float]:
    """Return the numbers from `least` to `most` that are one of `within` times a power of ten.

    >>> decades(1, 20)
    [1.0, 2.0, 5.0, 10.0, 20.0]
    """
    steps = (float(f"{digits}e{power}") for power, digits in product(range(-15, 16), within))
    return [step for step in steps if least <= step <= most]


def round_steps(least: float, most: float) -> list[float]:
    """Return slider steps: logarithmic over a factor of 100 or more, otherwise 20 equal steps."""
    if 0 < 100 * least <= most:
        return decades(least, most)
    return [float(f"{least + (most - least) * k / 20:.3g}") for k in range(21)]


def headline_row(share: float) -> tuple[Any, Any]:
    """Return containers for a heading and for controls, which get this share of the width."""
    heading, rest = st.columns([1 - share, share], vertical_alignment="center")
    return heading, rest.container(horizontal=True, horizontal_alignment="right")


def csv_button(table: pd.DataFrame, name: str) -> None:
    """Draw a button that downloads the table as CSV. The file is written only on a click."""
    st.download_button(
        "Download CSV",
        partial(to_csv, table),
        f"{slug(name)}.csv",
        "text/csv",
        key=f"download {name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


@dataclass
class _EditorState:
    key: str
    base: pd.DataFrame
    latest: pd.DataFrame


def editable(
    name: str, table: pd.DataFrame, apply: Callable[[pd.DataFrame], object], **options: Any
) -> None:
    """Draw an editable table, and pass the whole table to `apply` after each edit.

    Streamlit stores the edits separately from the table that the editor started with. So that
    table is kept until `table` is changed elsewhere or the editor leaves the screen. The editor
    then starts again under a new key.
    """
    sheet = st.session_state.get(name)
    if sheet is None or sheet.key not in st.session_state or not table.equals(sheet.latest):
        st.session_state[f"{name} version"] = version = (
            st.session_state.get(f"{name} version", 0) + 1
        )
        st.session_state[name] = sheet = _EditorState(f"{name} {version}", table, table)

    def changed() -> None:
        sheet.latest = with_edits(sheet.base, st.session_state[sheet.key])
        apply(sheet.latest)

    st.data_editor(sheet.base, key=sheet.key, on_change=changed, hide_index=True, **options)


def with_edits(table: pd.DataFrame, edits: dict[str, Any]) -> pd.DataFrame:
    """Apply the edits that `st.data_editor` has recorded to the table that it started with."""
    rows = table.to_dict("records")
    for place, changes in edits["edited_rows"].items():
        rows[int(place)] |= changes
    rows = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]]
    return pd.DataFrame(rows + edits["added_rows"], columns=table.columns).astype(table.dtypes)
