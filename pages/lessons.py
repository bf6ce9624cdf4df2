"""Lessons: one idea at a time, each with its own link."""

from functools import partial

import streamlit as st

from anomaly_lab.lessons import LESSONS
from anomaly_lab.shell import address
from anomaly_lab.shell.binding import synced_widget
from anomaly_lab.shell.frame import open_page

with open_page("Lessons", shows_scenario=False) as page:
    slugs, go_to = list(LESSONS), partial(address.choose, "lesson")
    slug = address.choice("lesson", slugs, "lesson")
    synced_widget(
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
