"""Lessons: one idea at a time, each with a prediction to make and a link of its own."""

from importlib.resources import files

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.components import presenter
from anomaly_lab.layout.frame import open_page
from anomaly_lab.layout.navigation import page_link
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import synced_widget
from anomaly_lab.views import lessons
from anomaly_lab.views.lessons import DEEPER, LESSONS, PATH
from anomaly_lab.views.lessons.layout import LessonLayout

with open_page("Lessons", shows_scenario=False) as page:
    st.html(f"<style>{(files(lessons) / 'lessons.css').read_text(encoding='utf-8')}</style>")
    slugs = list(LESSONS)
    lesson = Linked("lesson", slugs[0], options=slugs)
    place = slugs.index(lesson.value)
    if not presenter.active():
        with st.container(horizontal=True, key="lesson list"):
            for title, group in ("The five-minute path", PATH), ("Going deeper", DEEPER):
                synced_widget(
                    st.pills,
                    title,
                    lesson.value if lesson.value in group else None,
                    lambda slug: lesson.set(slug or lesson.value),
                    options=list(group),
                    format_func=lambda slug: f"{slugs.index(slug) + 1} · {LESSONS[slug].label}",
                    required=True,
                    wrap=True,
                )

    board = LessonLayout(page, lesson.value)
    LESSONS[lesson.value].teach(board)

    if board.revealed and place + 1 < len(slugs):
        following = slugs[place + 1]
        label = "Go deeper" if following == next(iter(DEEPER)) else "Next lesson"
        board.forward(label, lesson.set, following, type="primary")
    elif not board.revealed and place:
        board.back("Previous lesson", lesson.set, slugs[place - 1])
    if board.revealed and lesson.value in (list(PATH)[-1], slugs[-1]) and not presenter.active():
        page_link("Live run", "Now watch a whole search, step by step →")
