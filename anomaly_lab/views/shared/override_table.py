"""A table of suggested values, any of which the user may type over."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_lab.layout.table_columns import column_config
from anomaly_lab.layout.widgets import csv_button, editable
from anomaly_lab.state.view import Codec, Linked, like, name_for

Cells = dict[tuple[str, str], float]  # by component name and field


def typed(slot: str) -> Cells:
    """Return the values that the user has typed. They are kept when the suggestions change."""
    return dict(_linked(slot).value)


def overridden(slot: str, suggested: pd.DataFrame, title: str) -> pd.DataFrame:
    """Draw the editable table, and return the suggested values with the user's in their place.

    `suggested` must have a column `name`. A cell that is cleared returns to its suggested value.
    """
    linked, table = _linked(slot), suggested.set_index("name")
    values = dict(linked.value)
    for cell, value in values.items():
        if cell[0] in table.index and cell[1] in table:
            table.loc[cell] = value
    shown = table.reset_index()

    def take(edited: pd.DataFrame) -> None:
        for field in table:
            changed: Any = edited.loc[edited[field] != shown[field], ["name", field]]
            for name, value in changed.itertuples(index=False):
                values[name, field] = value
                if pd.isna(value):
                    del values[name, field]
        linked.set(values)

    height = min(35 * len(shown) + 38, 248)
    editable(
        slot, shown, take, column_config=column_config(shown), disabled=["name"], height=height
    )
    with st.container(horizontal=True, gap="medium"):
        csv_button(shown, title)
        if values:
            clear: dict[str, Any] = {"key": f"clear {slot}", "type": "tertiary"}
            st.button("Clear what I typed", on_click=linked.set, args=({},), **clear)
    return shown


def _linked(slot: str) -> Linked:
    rows = like([])
    codec = Codec(
        lambda cells: rows.write([[*cell, value] for cell, value in cells.items()]),
        lambda text: {(name, field): value + 0.0 for name, field, value in rows.read(text)},
    )
    return Linked(name_for(f"{slot} typed"), {}, codec=codec)
