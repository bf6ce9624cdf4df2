"""The frame around every page: navigation, the sidebar, notices and the export panel."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache, partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_core.common import format_count
from anomaly_lab.components import presenter
from anomaly_lab.components.assets import style_tag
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

# After a change, the server pauses this long between the answer and the controls. Every further
# message makes the browser render again, which would delay the answer.
HEAD_START_SECONDS = 0.06
_SENDING_SHARE = 1 / 6  # of that pause, in which the server's own thread sends the answer
EXPORT_PANEL = "Share and export"


@contextmanager
def open_page(
    title: str, *, shows_scenario: bool = True, hide: Iterable[str] = (), navigation: bool = True
) -> Iterator[Page]:
    """Draw the frame around a page, and yield the `Page` that its exhibits are drawn through.

    Parameters
    ----------
    title
        The page's name in `navigation.PAGES`.
    shows_scenario
        If false, the page has no sidebar and its report leaves the scenario out.
    hide
        The names of the sidebar's controls that have no effect on this page.
    navigation
        If false, the page stands alone: no links, sidebar, presenter mode or export panel.
    """
    with run_lock():
        st.set_page_config(f"{title} · Anomaly Lab", "🔎", "wide")
        st.html(style_tag("layout/frame.css", "layout/contrast.css", "layout/sidebar.css"))
        state, shown = session(), view.current()
        arrived = shown.page != title
        shown.page, shown.controls, state.hidden = title, {}, set(hide)
        url.read(state, arrived)
        apply_widget_changes()
        presenting = navigation and presenter.active()
        has_sidebar = navigation and shows_scenario
        draw_controls = _reserve_controls(state, has_sidebar, navigation, arrived or presenting)
        dispatch.before_waiting.set(draw_controls)
        above = st.container(key="above")  # always drawn, so that a run below it keeps playing
        with above:
            _scenario_notices(state)
            if state.editing and has_sidebar and not presenting:
                editor.draw(state)
        page = Page(title, state, shows_scenario)
        try:
            with st.container(key="exhibits"), page.guarded():
                if shows_scenario:
                    _warn_of_stand_ins(page)
                yield page
        except Exception:  # after a bug in a page, the user still needs Reset and the links
            draw_controls()
            raise
        if has_sidebar:
            sidebar.picked(state.scenario)  # drops a component that is gone from the address
        url.write(state)  # sent with the answer, so that a reload shows the same answer
    if has_sidebar and not arrived:
        time.sleep(_SENDING_SHARE * HEAD_START_SECONDS)
        with run_lock(follow_up=True):
            page.finish()  # while the browser draws the answer
        time.sleep((1 - _SENDING_SHARE) * HEAD_START_SECONDS)
    with run_lock(follow_up=not arrived):
        draw_controls()
    _link_notices(above, shown)
    panel = None
    if navigation and not presenting:
        icon = ":material/ios_share:"
        panel = st.expander(EXPORT_PANEL, key=EXPORT_PANEL, icon=icon, on_change="rerun")
    page.finish()  # on a first visit, the simulation comes after the controls
    if panel is not None and panel.open:
        with panel:
            _export_options(page)


def _reserve_controls(
    state: Session, has_sidebar: bool, has_bar: bool, bar_first: bool
) -> Callable[[], None]:
    """Reserve places for the sidebar and the top bar, and return a function that fills them once.

    The browser draws messages in the order that they arrive. The controls are already on screen
    after a change, so they are sent after the answer, unless the answer is slow.
    """
    if has_sidebar:
        with st.sidebar:
            st.title("Anomaly Lab", anchor=False)
            sidebar.preset_picker(state)
    top = st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="bar")

    @cache
    def draw_bar() -> None:
        if has_bar:
            with top:
                _top_bar(state, has_sidebar)

    @cache
    def draw_controls() -> None:
        if has_sidebar:
            with st.sidebar:
                sidebar.draw(state, url.link_refusal(state), presenter.active())
        url.write(state)
        draw_bar()

    if bar_first:
        draw_bar()
    return draw_controls


def _top_bar(state: Session, has_sidebar: bool) -> None:
    if presenter.active():
        presenter.toolbar(has_sliders=has_sidebar)
        return
    for title in PAGES:
        is_open = title == view.current().page  # a phone scrolls the row of links to this one
        with st.container(key="open-page", width="content") if is_open else nullcontext():
            page_link(title, title)
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="right", key="tools"):
        _history_button("Undo", state.undo, bool(state.past))
        _history_button("Redo", state.redo, bool(state.future))
        glossary_dialog.button()
        presenter.button()


def _history_button(label: str, move: Callable[[], None], possible: bool) -> None:
    icon = f":material/{label.lower()}:"
    st.button(label, key=label, on_click=move, disabled=not possible, icon=icon, type="tertiary")


def _warn_of_stand_ins(page: Page) -> None:
    names = [part.name for part in page.scenario.components if part.origin == "stand_in"]
    if names:
        which = (
            literal(", ".join(names)) if len(names) <= 3 else format_count(len(names), "component")
        )
        page.warn(
            f"**These results are estimates.** For {which}, a Gaussian test stands in for the "
            "robust test that was fitted to a log."
        )


def _link_notices(place: DeltaGenerator, shown: view.View) -> None:
    for names, notice in (
        (shown.rejected, "The link's value for {} cannot be used, so the default is shown."),
        (url.left_out(), "A link has no room for {}, so a reload would lose it."),
    ):
        if names:
            place.warning(notice.format(literal(", ".join(f'"{name}"' for name in names))))


def _scenario_notices(state: Session) -> None:
    if state.notices:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            (st.error if state.refused else st.warning)(literal(" ".join(state.notices)))
            st.button("Dismiss", on_click=state.dismiss, type="tertiary")


def _export_options(page: Page) -> None:
    page.controls, page.link = view.current().controls, whole_link()
    st.markdown(
        "- **Link.** Copy the address from your browser. It opens this page exactly as you see it."
        "\n- **Image.** Point at a chart to see its buttons for saving a PNG or an SVG file."
        "\n- **Report.** The button below saves this page as one HTML file that opens offline."
        "\n- **Python.** The code below reproduces the results."
    )
    file = partial(report, page), file_name(page), "text/html"
    st.download_button("Download report", *file, on_click="ignore")
    st.code(snippet(page))
