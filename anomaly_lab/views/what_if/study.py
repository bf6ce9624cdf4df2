"""One report for a whole study: the inputs, the best design, and the analyses that were chosen."""

from functools import partial

import streamlit as st

from anomaly_lab.export.report import file_name, report
from anomaly_lab.layout.navigation import whole_link
from anomaly_lab.layout.page import Exhibit, Page
from anomaly_lab.state import view
from anomaly_lab.state.view import Linked, one_of, several
from anomaly_lab.state.widget_sync import synced_widget
from anomaly_lab.views.what_if.questions import ANALYSES

_ALWAYS = "design"
OPTIONAL = [name for name in ANALYSES if name != _ALWAYS]


def included() -> Linked:
    """Return the list of the analyses that the user has chosen for the report."""
    return Linked(
        "include",
        [],
        codec=several(one_of(OPTIONAL)),
        valid=lambda names: len(set(names)) == len(names),
    )


def draw(page: Page) -> None:
    """Draw every part of the report, with its controls, under a button that downloads it."""
    chosen = included()
    st.header("One report for the whole study", anchor=False)
    choice, download = st.columns([5, 2], gap="medium", vertical_alignment="bottom")
    with choice:
        synced_widget(
            st.multiselect,
            "Analyses to include",
            chosen.value,
            chosen.set,
            options=OPTIONAL,
            format_func=lambda name: ANALYSES[name].label,
            placeholder="Choose analyses",
        )
    st.caption(
        "The report is one HTML file that opens offline. It holds the inputs, the best design, and "
        "each analysis that you choose, with its table. The parts below are what it will show."
    )
    for name in [_ALWAYS, *chosen.value]:
        with st.container(border=True, key=f"study-{name}"):
            _section(page, name)
    # The button comes last, so that it cannot download a report with parts still missing.
    page.link = whole_link()
    download.download_button(
        "Download the study",
        partial(report, page),
        file_name(page),
        "text/html",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )


def _section(page: Page, name: str) -> None:
    label, draw_analysis = ANALYSES[name]
    st.markdown(f"**{label}**")
    page.exhibits.append(Exhibit("section", label))
    # Two analyses may have controls of the same label, so each section lists its own.
    controls = view.current().controls
    with page.guarded():
        draw_analysis(page)
    page.exhibits.append(Exhibit("settings", dict(controls)))
    controls.clear()
