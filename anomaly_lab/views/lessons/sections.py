"""The parts of the Lessons page: the class that the user is in, the list, and the open lesson."""

import streamlit as st

from anomaly_core import InputError
from anomaly_lab.components import presenter
from anomaly_lab.layout.navigation import page_link
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import synced_widget
from anomaly_lab.views.lessons import DEEPER, LESSONS, PATH
from anomaly_lab.views.lessons.in_class import lecturer, membership, student
from anomaly_lab.views.lessons.in_class.membership import Member
from anomaly_lab.views.lessons.layout import LessonLayout

_SLUGS = list(LESSONS)


def show(page: Page) -> None:
    """Draw the page for a learner alone, for a lecturer or for a student."""
    member, refusal = None, None
    try:
        member = membership.current_member()
    except membership.WaitingForBrowser:
        page.note("Opening the class…")
        return
    except InputError as error:
        refusal = str(error)
    membership.confirm_role(is_student=bool(member and not member.leads))
    if member and not member.leads:
        student.show(page, member)
        return
    opened = Linked("lesson", _SLUGS[0], options=_SLUGS)
    with st.container(key="lesson top"):
        if member:
            lecturer.reachability_notice(member.room)
        else:
            lecturer.ended_notice()
        if refusal:
            _refusal_notice(refusal)
        if not presenter.active():
            _lesson_list(opened)
    if member:
        beside, panel = st.columns([4, 1])
        with beside:
            _lesson(page, opened, member)
        with panel:
            lecturer.panel(member)
    else:
        _lesson(page, opened, None)


def _refusal_notice(refusal: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(literal(refusal))
        st.button("Dismiss", "forget class", on_click=membership.class_code().set, args=("",))


def _lesson_list(opened: Linked) -> None:
    with st.container(horizontal=True, key="lesson list"):
        for title, group in ("The beginner's path", PATH), ("Going deeper", DEEPER):
            synced_widget(
                st.pills,
                title,
                opened.value if opened.value in group else None,
                lambda slug: opened.set(slug or opened.value),
                options=list(group),
                format_func=lambda slug: f"{_SLUGS.index(slug) + 1} · {LESSONS[slug].label}",
                required=True,
                wrap=True,
            )


def _lesson(page: Page, opened: Linked, leader: Member | None) -> None:
    slug, place = opened.value, _SLUGS.index(opened.value)
    lesson = LessonLayout(page, slug, leader)
    LESSONS[slug].teach(lesson)
    if leader is None:
        with lesson.title_row:
            if not presenter.active():
                student.join_button()
            lecturer.start_button()
    elif lesson.question is None:
        leader.room.show_lesson(leader.key, slug)

    if lesson.revealed and place + 1 < len(_SLUGS):
        following = _SLUGS[place + 1]
        label = "Go deeper" if slug in PATH and following in DEEPER else "Next lesson"
        lesson.forward(label, opened.set, following, type="primary")
    if place and not lesson.has_back_button:
        lesson.back("Previous lesson", opened.set, _SLUGS[place - 1])
    if lesson.revealed and slug in (list(PATH)[-1], _SLUGS[-1]) and not presenter.active():
        page_link("Live run", "Now watch a whole search, step by step →")
