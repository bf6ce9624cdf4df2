"""The frame around every page: links, sidebar, notices and the ways out."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_lab.markup import literal
from anomaly_lab.shell import address, editor, sidebar, work
from anomaly_lab.shell.binding import take_moves
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.report import report
from anomaly_lab.shell.snippet import snippet
from anomaly_lab.shell.state import Session, session
from anomaly_lab.shell.widgets import lazy

PAGES = {
    "Overview": "app.py",
    "Live run": "pages/live_run.py",
    "Compare policies": "pages/compare_policies.py",
    "Single test": "pages/single_test.py",
    "What if": "pages/what_if.py",
    "Your data": "pages/your_data.py",
    "Paper results": "pages/paper_results.py",
    "Lessons": "pages/lessons.py",
}

_STYLE = f"<style>{Path(__file__).with_suffix('.css').read_text(encoding='utf-8')}</style>"


@contextmanager
def open_page(title: str, *, shows_scenario: bool = True) -> Iterator[Page]:
    """Unless a page shows the sidebar's scenario, its report and its snippet leave that out."""
    st.set_page_config(f"{title} · Anomaly Lab", "🔎", "wide")
    st.html(_STYLE)
    arrived = st.session_state.get("page") != title
    state, st.session_state["page"] = session(), title
    address.read(state)
    take_moves()
    with st.sidebar:
        st.title("Anomaly Lab", anchor=False)
        sidebar.presets(state)
    # The browser draws what it is sent in turn, so the answer goes ahead of controls that are
    # already on screen, unless it is slow to come.
    controls = cache(partial(_controls, state, st.container(horizontal=True, gap="xsmall")))
    work.before_waiting.set(controls)
    if arrived:
        controls()
    with st.container():  # always there, so that what follows keeps its place and its playback
        _notices(state)
        if state.editing:
            editor.draw(state)
    page = Page(title, state, shows_scenario)
    try:
        with st.container(key="exhibits"), page.guarded():
            yield page
    except Exception:  # a fault in a page must not take Reset and the links with it
        controls()
        raise
    controls()
    _ways_out(page)


def _controls(state: Session, bar: DeltaGenerator) -> None:
    link, link_obstacle = address.write(state)
    for label, path in PAGES.items():
        bar.page_link(path, label=label, query_params=link)
    with st.sidebar:
        sidebar.draw(state, link_obstacle)


def _notices(state: Session) -> None:
    if state.notices:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            (st.error if state.refused else st.warning)(literal(" ".join(state.notices)))
            if state.undo:
                st.button("Undo", on_click=state.go_back)
            st.button("Dismiss", on_click=state.dismiss, type="tertiary")


def _ways_out(page: Page) -> None:
    with lazy("Take it away: link, report, Python", icon=":material/ios_share:") as panel:
        if panel.open:
            st.markdown(
                "The address bar holds a **link** to this scenario, seed and page. For a chart's "
                "**image**, point at it and press the camera. The **report** is this page in one "
                "file that opens offline."
            )
            file = partial(report, page), "anomaly-lab-report.html", "text/html"
            st.download_button("Download report", *file, on_click="ignore")
            st.code(snippet(page))
