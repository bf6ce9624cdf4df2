"""The frame around every page: links, sidebar, notices and the ways out."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_core.common import format_count
from anomaly_lab.components import presenter
from anomaly_lab.compute import dispatch
from anomaly_lab.compute.run_lock import run_lock
from anomaly_lab.export.report import file_name, report
from anomaly_lab.export.snippet import snippet
from anomaly_lab.layout import editor, glossary_dialog, sidebar
from anomaly_lab.layout.navigation import PAGES, page_link, whole_link
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state import url, view
from anomaly_lab.state.session import Session, session
from anomaly_lab.state.widget_sync import apply_widget_changes

# For the browser to draw the answer in. Each message that follows would put that off by a render.
HEAD_START_SECONDS = 0.06

_SHEETS = [Path(__file__).with_name(f"{name}.css") for name in ("frame", "contrast", "sidebar")]
_STYLE = f"<style>{''.join(sheet.read_text(encoding='utf-8') for sheet in _SHEETS)}</style>"


@contextmanager
def open_page(
    title: str, *, shows_scenario: bool = True, hide: Iterable[str] = ()
) -> Iterator[Page]:
    """A page that does not show the scenario has no sidebar, and its report leaves it out.

    `hide` names the sidebar's controls that do nothing on this page.
    """
    with run_lock():
        st.set_page_config(f"{title} · Anomaly Lab", "🔎", "wide")
        st.html(_STYLE)
        state, shown = session(), view.current()
        arrived = shown.page != title
        shown.page, shown.controls, state.hidden = title, {}, set(hide)
        url.read(state, arrived)
        apply_widget_changes()
        presenting = presenter.active()
        has_sidebar = shows_scenario and not presenting
        controls = _controls_for_later(state, title, has_sidebar, bar_now=arrived or presenting)
        dispatch.before_waiting.set(controls)
        above = st.container(key="above")  # always there, so that a run below it keeps playing
        with above:
            _notices(state)
            if state.editing and has_sidebar:
                editor.draw(state)
        page = Page(title, state, shows_scenario)
        try:
            with st.container(key="exhibits"), page.guarded():
                if shows_scenario:
                    _stand_ins(page)
                yield page
        except Exception:  # a fault in a page must not take Reset and the links with it
            controls()
            raise
    if has_sidebar:
        sidebar.picked(state.scenario)  # so that a pick which has gone leaves the address too
    url.write(state)  # with the answer: whoever sees that may reload
    if has_sidebar and not arrived:
        time.sleep(HEAD_START_SECONDS)
    controls()
    _link_notices(above, shown)
    if not presenting:
        _ways_out(page)


def _controls_for_later(
    state: Session, title: str, has_sidebar: bool, bar_now: bool
) -> Callable[[], None]:
    """Keeps places for the sidebar and the bar, and returns what fills them, once.

    The browser draws what it is sent in turn, so the answer goes ahead of controls that are already
    on screen, unless it is slow to come.
    """
    if has_sidebar:
        with st.sidebar:
            st.title("Anomaly Lab", anchor=False)
            sidebar.presets(state)
    top = st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="bar")
    bar = cache(partial(_bar, state, top, title, presenter.active()))
    if bar_now:
        bar()

    @cache
    def controls() -> None:
        if has_sidebar:
            with st.sidebar:
                sidebar.draw(state, url.link_refusal(state))
        url.write(state)
        bar()

    return controls


def _bar(state: Session, place: DeltaGenerator, title: str, presenting: bool) -> None:
    with place:
        if presenting:
            presenter.stage()
            return
        for other in PAGES:
            page_link(other, other)
        with st.container(horizontal=True, gap="xsmall", horizontal_alignment="right", key="tools"):
            _history_button("Undo", state.undo, bool(state.past))
            _history_button("Redo", state.redo, bool(state.future))
            glossary_dialog.button()
            if title in presenter.PAGES:
                presenter.button()


def _history_button(label: str, move: Callable[[], None], possible: bool) -> None:
    icon = f":material/{label.lower()}:"
    st.button(label, key=label, on_click=move, disabled=not possible, icon=icon, type="tertiary")


def _stand_ins(page: Page) -> None:
    names = [part.name for part in page.scenario.components if part.origin == "stand_in"]
    if names:
        which = (
            literal(", ".join(names)) if len(names) <= 3 else format_count(len(names), "component")
        )
        page.warn(
            f"**These figures are estimates.** For {which}, a Gaussian test stands in for the "
            "robust one that was fitted to a log."
        )


def _link_notices(place: DeltaGenerator, shown: view.View) -> None:
    for names, notice in (
        (shown.rejected, "The link's value for {} cannot be used, so the default is shown."),
        (url.left_out(), "A link has no room for {}, so a reload would lose it."),
    ):
        if names:
            place.warning(notice.format(literal(", ".join(f'"{name}"' for name in names))))


def _notices(state: Session) -> None:
    if state.notices:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            (st.error if state.refused else st.warning)(literal(" ".join(state.notices)))
            st.button("Dismiss", on_click=state.dismiss, type="tertiary")


def _ways_out(page: Page) -> None:
    label = "Take it away: link, report, Python"
    with st.expander(label, key=label, icon=":material/ios_share:", on_change="rerun") as panel:
        if panel.open:
            page.controls, page.link = view.current().controls, whole_link()
            st.markdown(
                "The address bar holds a **link** to all that you see here. For a chart's "
                "**image**, point at it and press the camera. The **report** is this page in one "
                "file that opens offline."
            )
            file = partial(report, page), file_name(page), "text/html"
            st.download_button("Download report", *file, on_click="ignore")
            st.code(snippet(page))
