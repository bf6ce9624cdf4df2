"""Lessons: one idea at a time, each with a prediction to make, alone or in a class."""

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.components.assets import style_tag
from anomaly_lab.layout.frame import open_page
from anomaly_lab.views.lessons import sections
from anomaly_lab.views.lessons.in_class.membership import expects_student

with open_page("Lessons", shows_scenario=False, navigation=not expects_student()) as page:
    st.html(style_tag("views/lessons/lessons.css"))
    sections.show(page)
