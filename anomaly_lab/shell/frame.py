"""The frame that every page opens first: links, sidebar and notices, then the ways out."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from anomaly_lab.markup import literal
from anomaly_lab.shell import address, editor, sidebar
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

# Streamlit's own margins are made for reading, and would cost the charts a sixth of their width.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding-inline: clamp(1rem, 2vw, 2rem); max-width: 96rem }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.6rem }
[data-testid="stSidebarHeader"] { height: 2.5rem; margin-bottom: 0 }
[data-testid="stCaptionContainer"] { opacity: 0.8 }
</style>"""


@contextmanager
def open_page(title: str, *, shows_scenario: bool = True) -> Iterator[Page]:
    """Unless a page shows the sidebar's scenario, its report and its snippet leave that out."""
    st.set_page_config(f"{title} · Anomaly Lab", "🔎", "wide")
    st.html(_STYLE)
    state, st.session_state["page"] = session(), title
    address.read(state)
    link, link_obstacle = address.write(state)
    with st.container(horizontal=True, gap="xsmall"):
        for label, path in PAGES.items():
            st.page_link(path, label=label, query_params=link)
    with st.sidebar:
        st.title("Anomaly Lab", anchor=False)
        sidebar.draw(state, link_obstacle)
    with st.container():  # always there, so that what follows keeps its place and its playback
        _notices(state)
        if state.editing:
            editor.draw(state)
    page = Page(title, state, shows_scenario)
    with st.container(), page.guarded():
        yield page
    _ways_out(page)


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
