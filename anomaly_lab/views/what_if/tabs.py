"""The page's navigation: a tab for each question, and under it a choice of analyses."""

from functools import partial

import streamlit as st

from anomaly_lab.components import presenter
from anomaly_lab.layout.page import Page
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import show_in_widget, synced_widget
from anomaly_lab.views.what_if import study
from anomaly_lab.views.what_if.questions import ANALYSES, QUESTIONS
from anomaly_lab.views.what_if.tables import STUDY

_KEY = "What if tabs"
_TABS = {label: list(analyses) for label, analyses in QUESTIONS.items()} | {STUDY: ["report"]}


def draw(page: Page) -> None:
    """Draw the tabs, and the analysis that the address names."""
    names = [name for group in _TABS.values() for name in group]
    tab = Linked("tab", names[0], options=names)
    question = next(label for label, group in _TABS.items() if tab.value in group)
    show_in_widget(_KEY, question)
    tabs = st.tabs(
        list(_TABS), key=_KEY, on_change=lambda: tab.set(_TABS[st.session_state[_KEY]][0])
    )
    with tabs[list(_TABS).index(question)], page.guarded():
        if question == STUDY:
            page.tab = STUDY
            study.draw(page)
        else:
            page.tab = ANALYSES[tab.value].label
            _choice_of_analysis(tab, question)
            ANALYSES[tab.value].draw(page)


def _choice_of_analysis(tab: Linked, question: str) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        synced_widget(
            st.segmented_control,
            "Analysis",
            tab.value,
            tab.set,
            key=f"analysis of {question}",
            options=_TABS[question],
            format_func=lambda name: ANALYSES[name].label,
            required=True,
            label_visibility="collapsed",
        )
        if tab.value in study.OPTIONAL and not presenter.active():
            included = study.included()
            synced_widget(
                st.checkbox,
                "Include in the report",
                tab.value in included.value,
                partial(_include, included, tab.value),
                key=f"include {tab.value}",
            )


def _include(included: Linked, name: str, wanted: bool) -> None:
    others = [other for other in included.value if other != name]
    included.set([*others, name] if wanted else others)
