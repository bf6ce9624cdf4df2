"""The component table, edited in place."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from anomaly_core import InputError, Scenario
from anomaly_core.families import FAMILIES
from anomaly_core.model import normalised, with_components
from anomaly_core.storage import component_table, components_from
from anomaly_lab.markup import literal
from anomaly_lab.shell.columns import column_config
from anomaly_lab.shell.state import Session
from anomaly_lab.shell.widgets import editable


class _Draft(NamedTuple):
    table: pd.DataFrame
    source: Scenario | None  # the scenario that it stands for; None while it has a problem
    problem: str = ""


def draw(state: Session) -> None:
    draft = _current(state)
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Component table.** Edit any cell; add or delete rows.")
            st.button("Close", on_click=setattr, args=(state, "editing", False))
        columns = column_config(draft.table, exact=True)
        columns["family"] = st.column_config.SelectboxColumn("Family", options=list(FAMILIES))
        editable(
            "component table",
            draft.table,
            partial(take, state),
            column_config=columns,
            num_rows="dynamic",
            height=min(35 * len(draft.table) + 73, 283),
            placeholder="",
        )
        if draft.problem:
            st.error(f"{literal(draft.problem)} Until then, the results ignore these edits.")
            with st.container(horizontal=True):
                if state.scenario.model == "exclusive":
                    st.button("Rescale the priors", on_click=_rescale, args=(state, draft.table))
                st.button("Discard these edits", on_click=setattr, args=(state, "draft", None))


def take(state: Session, table: pd.DataFrame) -> None:
    """A table with a problem is kept as it is, whatever else changes, until it is mended."""
    try:
        state.edit(with_components(state.scenario, components_from(_rows(table))))
        state.draft = _Draft(table, state.scenario)
    except InputError as error:
        state.draft = _Draft(table, None, str(error))


def _current(state: Session) -> _Draft:
    draft = state.draft
    if isinstance(draft, _Draft) and (draft.problem or draft.source is state.scenario):
        return draft
    return _Draft(component_table(state.scenario), state.scenario)


def _rows(table: pd.DataFrame) -> list[dict[str, object]]:
    rows = table.dropna(how="all").to_dict("records")
    return [{field: cell for field, cell in row.items() if not pd.isna(cell)} for row in rows]


def _rescale(state: Session, table: pd.DataFrame) -> None:
    try:
        parts = normalised(components_from(_rows(table)))
        take(state, component_table(replace(state.scenario, components=parts, own_order=())))
    except InputError as error:
        state.draft = _Draft(table, None, str(error))
