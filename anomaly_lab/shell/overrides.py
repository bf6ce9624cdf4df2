"""A table of suggested values, any of which the user may type over."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_lab.shell.columns import column_config
from anomaly_lab.shell.widgets import csv_button, editable


def typed(slot: str) -> dict[tuple[str, str], float]:
    """By (component name, field). They outlast any change to the suggestions."""
    return st.session_state.setdefault(f"{slot} overrides", {})


def overridden(slot: str, suggested: pd.DataFrame, title: str) -> pd.DataFrame:
    """Draws the editor. `suggested` has a column `name`; an emptied cell goes back to it."""
    values, table = typed(slot), suggested.set_index("name")
    for cell, value in values.items():
        if cell[0] in table.index:
            table.loc[cell] = value
    shown = table.reset_index()

    def take(edited: pd.DataFrame) -> None:
        for field in table:
            changed: Any = edited.loc[edited[field] != shown[field], ["name", field]]
            for name, value in changed.itertuples(index=False):
                values[name, field] = value
                if pd.isna(value):
                    del values[name, field]

    height = min(35 * len(shown) + 38, 248)
    editable(
        slot, shown, take, column_config=column_config(shown), disabled=["name"], height=height
    )
    with st.container(horizontal=True, gap="medium"):
        csv_button(shown, title)
        if values:
            clear: dict[str, Any] = {"key": f"clear {slot}", "type": "tertiary"}
            st.button("Clear what I typed", on_click=values.clear, **clear)
    return shown
