"""The frame around every page: links, sidebar, notices and the ways out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_lab.markup import literal
from anomaly_lab.shell import address, editor, sidebar, view, work
from anomaly_lab.shell.binding import take_moves
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.report import report
from anomaly_lab.shell.snippet import snippet
from anomaly_lab.shell.state import Session, session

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
def open_page(
    title: str, *, shows_scenario: bool = True, hide: Iterable[str] = ()
) -> Iterator[Page]:
    """A page that does not show the scenario has no sidebar, and its report leaves it out.

    `hide` names the sidebar's controls that do nothing on this page.
    """
    st.set_page_config(f"{title} · Anomaly Lab", "🔎", "wide")
    st.html(_STYLE)
    state, shown = session(), view.current()
    arrived, shown.page, state.hidden = shown.page != title, title, set(hide)
    address.read(state, arrived)
    take_moves()
    if shows_scenario:
        with st.sidebar:
            st.title("Anomaly Lab", anchor=False)
            sidebar.presets(state)
    # The browser draws what it is sent in turn, so the answer goes ahead of controls that are
    # already on screen, unless it is slow to come.
    bar = cache(partial(_bar, state, st.container(horizontal=True, gap="xsmall", key="bar")))

    @cache
    def controls() -> None:
        address.write(state)
        bar()
        if shows_scenario:
            with st.sidebar:
                sidebar.draw(state, address.obstacle(state))

    work.before_waiting.set(controls)
    if arrived:
        bar()
    with st.container():  # always there, so that what follows keeps its place and its playback
        _notices(state)
        if state.editing and shows_scenario:
            editor.draw(state)
    rejected = st.container()
    page = Page(title, state, shows_scenario)
    try:
        with st.container(key="exhibits"), page.guarded():
            yield page
    except Exception:  # a fault in a page must not take Reset and the links with it
        controls()
        raise
    controls()
    address.write(state)  # in case the page changed its view after a progress bar came up
    if shown.rejected:
        names = literal(", ".join(f'"{name}"' for name in shown.rejected))
        rejected.warning(f"The link's value for {names} cannot be used, so the default is shown.")
    _ways_out(page)


def page_link(title: str, label: str, place: Any = st, **changes: str) -> None:
    """A link to a page as the user left it, but for `changes` to its address."""
    link = address.parameters(session(), title) | changes
    place.page_link(PAGES[title], label=label, query_params=link)


def _bar(state: Session, bar: DeltaGenerator) -> None:
    for title in PAGES:
        page_link(title, title, bar)
    for label, move, steps in (
        ("Undo", state.undo, state.past),
        ("Redo", state.redo, state.future),
    ):
        icon = f":material/{label.lower()}:"
        bar.button(label, on_click=move, disabled=not steps, icon=icon, type="tertiary")


def _notices(state: Session) -> None:
    if state.notices:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            (st.error if state.refused else st.warning)(literal(" ".join(state.notices)))
            st.button("Dismiss", on_click=state.dismiss, type="tertiary")


def _ways_out(page: Page) -> None:
    label = "Take it away: link, report, Python"
    with st.expander(label, key=label, icon=":material/ios_share:", on_change="rerun") as panel:
        if panel.open:
            st.markdown(
                "The address bar holds a **link** to this scenario, seed and page. For a chart's "
                "**image**, point at it and press the camera. The **report** is this page in one "
                "file that opens offline."
            )
            file = partial(report, page), "anomaly-lab-report.html", "text/html"
            st.download_button("Download report", *file, on_click="ignore")
            st.code(snippet(page))
