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
    """A slider over uneven steps. It has a step at `value`, or at both ends of a range, too."""
    ends = value if isinstance(value, tuple) else (value,)
    labels = {format_number(step, 4): step for step in steps}
    for end in ends:  # a rounding error must not look like a new value
        if not math.isclose(end, labels.setdefault(format_number(end, 4), end), rel_tol=1e-12):
            labels[format_number(end, 4)] = end
    shown = tuple(labels[format_number(end, 4)] for end in ends)
    choices = sorted(labels.values())
    options.setdefault("format_func", lambda step: format_number(step, 4))
    if isinstance(value, tuple):
        options["value"] = choices[0], choices[-1]  # this is what makes it a range
    synced_widget(
        st.select_slider,
        label,
        shown if isinstance(value, tuple) else shown[0],
        apply,
        options=choices,
        **options,
    )


def decades(least: float, most: float, within: Sequence[float] = (1, 2, 5)) -> list[float]:
    """Round numbers on a logarithmic scale."""
    steps = (float(f"{digits}e{power}") for power, digits in product(range(-15, 16), within))
    return [step for step in steps if least <= step <= most]


def round_steps(least: float, most: float) -> list[float]:
    """A slider's steps over a range: by decades if it spans two or more, else twenty even ones."""
    if 0 < 100 * least <= most:
        return decades(least, most)
    return [float(f"{least + (most - least) * k / 20:.3g}") for k in range(21)]


def headline_row(share: float) -> tuple[Any, Any]:
    """A place for a heading, and this share of the row for its controls; they stack when narrow."""
    heading, rest = st.columns([1 - share, share], vertical_alignment="center")
    return heading, rest.container(horizontal=True, horizontal_alignment="right")


def csv_button(table: pd.DataFrame, name: str) -> None:
    """Goes under a table. The file is written only when it is asked for."""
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
class _Sheet:
    key: str
    base: pd.DataFrame
    latest: pd.DataFrame


def editable(
    name: str, table: pd.DataFrame, apply: Callable[[pd.DataFrame], object], **options: Any
) -> None:
    """A table editor on `table`, which passes each edited table to `apply`.

    Streamlit's editor lays its edits over the table that it started from. That one is kept until
    `table` changes from outside or the editor has been off the screen, and then it starts afresh.
    """
    sheet = st.session_state.get(name)
    if sheet is None or sheet.key not in st.session_state or not table.equals(sheet.latest):
        st.session_state[f"{name} version"] = version = (
            st.session_state.get(f"{name} version", 0) + 1
        )
        st.session_state[name] = sheet = _Sheet(f"{name} {version}", table, table)

    def changed() -> None:
        sheet.latest = with_edits(sheet.base, st.session_state[sheet.key])
        apply(sheet.latest)

    st.data_editor(sheet.base, key=sheet.key, on_change=changed, hide_index=True, **options)


def with_edits(table: pd.DataFrame, edits: dict[str, Any]) -> pd.DataFrame:
    rows = table.to_dict("records")
    for place, changes in edits["edited_rows"].items():
        rows[int(place)] |= changes
    rows = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]]
    return pd.DataFrame(rows + edits["added_rows"], columns=table.columns).astype(table.dtypes)
