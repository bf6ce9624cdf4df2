"""Saving the scenario under a name, and the list of those saved."""

from functools import partial
from typing import Any

import streamlit as st

from anomaly_core.common import format_count
from anomaly_core.storage import SavedScenario
from anomaly_lab.layout import scenario_files
from anomaly_lab.markup import literal
from anomaly_lab.state.session import Session, preset_names
from anomaly_lab.views.what_if.saved.library import Library

_FILE = "saved-scenarios.json", "application/json"
_FAILURES = {
    "full": "This browser's storage is full, so that was not saved.",
    "forbidden": "This browser does not let the page store anything.",
    "changed": "Another tab changed the list just then, so that was not saved. Try again.",
}
_MOST_IN_VIEW = 5


def draw(library: Library, state: Session) -> None:
    """Draw the form that saves a scenario and the list, or say why the storage cannot be used."""
    if library.stored is None:
        st.caption("Looking in this browser's storage…")
    elif library.stored.forbidden:
        st.warning(f"{_FAILURES['forbidden']} Keep the scenario as a file, or keep its link.")
        scenario_files.save_button(state.scenario, "save instead of storing")
    elif library.damage:
        _damaged(library)
    else:
        _save(library, state)
        with st.container():  # always there, so that the list keeps its place
            _outcome(library)
        many = len(library.saved) > _MOST_IN_VIEW
        height: Any = 340 if many else "content"
        with st.container(height=height, border=False, gap="xsmall", key="saved-list"):
            for name, saved in reversed(library.saved.items()):
                _row(library, state, name, saved)
        _files(library)


def _save(library: Library, state: Session) -> None:
    with st.form("save", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Save this scenario as", key="save as", placeholder="A name")
        st.form_submit_button(
            "Save",
            type="primary",
            on_click=lambda: library.save(st.session_state["save as"], state),
        )


def _outcome(library: Library) -> None:
    change, stored = library.latest, library.stored
    if change is None or stored is None or stored.writing:
        return
    if change.text is None:
        st.error(literal(change.message))
    elif stored.failure:
        st.error(f"{_FAILURES[stored.failure]} This file holds the list with your change.")
        st.download_button("Download the file", change.text, *_FILE, on_click="ignore")
    elif change.text == library.text:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/check: {literal(change.message)}")
            if change.replaced is not None:
                st.button("Restore it", on_click=library.undo, type="tertiary")


def _row(library: Library, state: Session, name: str, saved: SavedScenario) -> None:
    scenario, shown = saved.scenario, literal(name)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        size = format_count(len(scenario.components), "component")
        st.markdown(f"**{shown}**  \n:small[{size}, {saved.day}]", width="stretch")
        st.button(
            f"Open *{shown}*",
            key=f"open {name}",
            on_click=partial(
                state.load, scenario, edited=scenario not in preset_names(), seed=saved.seed
            ),
            disabled=(scenario, saved.seed) == (state.scenario, state.seed),
        )
        with st.popover(f"Change *{shown}*", type="tertiary", key=f"change {name}"):
            with st.form(f"rename {name}", border=False):
                st.text_input("New name", name, key=(key := f"new name {name}"))
                st.form_submit_button(
                    "Rename", on_click=lambda: library.rename(name, st.session_state[key])
                )
            st.button(
                f"Delete {shown}", key=f"delete {name}", on_click=partial(library.delete, name)
            )


def _files(library: Library) -> None:
    # A new key after each change empties the box, so that the same file can be given again.
    key = f"import {hash(library.latest)}"

    def received() -> None:
        if file := st.session_state[key]:
            library.import_file(file.name, file.getvalue())

    with st.container(horizontal=True):
        st.download_button(
            "Export all",
            lambda: library.text or "",
            *_FILE,
            on_click="ignore",
            disabled=not library.saved,
        )
        with st.popover("Import"):
            st.file_uploader("An exported list, or a scenario file", key=key, on_change=received)
    st.caption(
        "Saved scenarios are kept only in this browser. Clearing the site's data "
        "removes them, so export what you need."
    )


def _damaged(library: Library) -> None:
    reason = literal(library.damage or "")
    st.error(f"The scenarios saved in this browser cannot be read. They were not changed. {reason}")
    with st.container(horizontal=True):
        st.download_button("Download them", library.text or "", *_FILE, on_click="ignore")
        st.button("Empty the list", on_click=library.clear)
