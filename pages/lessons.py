"""Lessons: one idea at a time, each with its own link."""

import streamlit as st

from anomaly_lab.lessons import LESSONS
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.widgets import bound


def go_to(lesson: str) -> None:
    st.session_state["lesson"] = lesson


with open_page("Lessons") as page:
    slugs = list(LESSONS)
    slug = st.session_state.setdefault("lesson", st.query_params.get("lesson", slugs[0]))
    if slug not in LESSONS:
        st.warning("The link names a lesson that does not exist, so this is the first one.")
        go_to(slug := slugs[0])
    if st.query_params.get("lesson") != slug:
        st.query_params["lesson"] = slug
    bound(
        st.pills,
        "Lesson",
        slug,
        go_to,
        options=slugs,
        format_func=lambda slug: f"{slugs.index(slug) + 1} · {LESSONS[slug].label}",
        required=True,
        label_visibility="collapsed",
    )
    LESSONS[slug].teach(page)
    with st.container(horizontal=True, vertical_alignment="center"):
        if slug != slugs[-1]:
            st.button("Next lesson", on_click=go_to, args=(slugs[slugs.index(slug) + 1],))
        st.caption("Lessons bring their own small scenarios, and leave the sidebar's alone.")
