"""Opening and saving the scenario, in the sidebar."""

from functools import partial

import streamlit as st

from anomaly_core import InputError, ReadOptions, Scenario, load_scenario
from anomaly_core.model import general_settings
from anomaly_core.storage import component_table, is_json, to_csv, to_json
from anomaly_lab.compute.dispatch import read_upload
from anomaly_lab.layout import uploads
from anomaly_lab.layout.navigation import page_link
from anomaly_lab.state.session import Session
from anomaly_lab.state.widget_sync import synced_widget

_NAME = "scenario file"


def draw(state: Session) -> None:
    """Draw the controls that save and open a scenario or a component table."""
    page_link("What if", ":material/bookmark: Saved scenarios", tab="saved")
    synced_widget(
        st.toggle, "Edit the component table", state.editing, partial(setattr, state, "editing")
    )
    uploads.uploader(
        "Open a scenario or a table",
        _NAME,
        then=partial(_open, state),
        help="A scenario file (JSON), or a component table (CSV or xlsx) with the columns name, "
        "cost, prior, theta0 and theta1.",
    )
    upload = uploads.current(_NAME)
    if upload and st.toggle("Reading options"):
        uploads.reading_options(_NAME, _TABLE_OPTIONS, then=partial(_open, state))
    scenario = state.scenario
    with st.container(horizontal=True):
        save_button(scenario, "save")
        st.download_button(
            "Save table",
            lambda: to_csv(component_table(scenario).dropna(axis=1, how="all")),
            "components.csv",
            "text/csv",
            on_click="ignore",
        )


_TABLE_OPTIONS = ("encoding", "separator", "decimal", "sheet")


def save_button(scenario: Scenario, key: str) -> None:
    file = partial(to_json, scenario), "scenario.json", "application/json"
    st.download_button("Save scenario", *file, key=key, on_click="ignore")


def _open(state: Session) -> None:
    if (upload := uploads.current(_NAME)) is None:
        return
    try:
        state.load(_read(upload, state.scenario), edited=True)
    except InputError as error:
        state.refuse(uploads.error_message(upload, error, "Reading options"))


def _read(upload: uploads.Upload, now: Scenario) -> Scenario:
    """Read the upload. A table has no settings of its own, so it takes the present ones."""
    assert isinstance(upload.data, bytes)
    settings = {} if is_json(upload.data) else general_settings(now)
    options = ReadOptions(**upload.options)
    return read_upload(_NAME, load_scenario, upload.data, options, **settings)
