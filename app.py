"""Overview: which component to test first, why, and what the order saves."""

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab import presenter
from anomaly_lab.board.content import MOST_ARRANGED
from anomaly_lab.sections import opening
from anomaly_lab.sections.orders import own_order
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.navigation import page_link, switch_page

with open_page("Overview", hide=["seed", "switch_delay"]) as page:
    result = page.plan()
    # Unmarked, a name such as "search" would read as a word of the heading.
    st.html("<style>.st-key-answer h2 strong { border-bottom: 3px solid #0fa07a }</style>")
    with st.container(horizontal=True, vertical_alignment="center", key="answer"):
        page.heading(opening.answer(result))
        if not presenter.active():
            page_link("Lessons", "**New here?** Take the five-minute path →", lesson="sequential")
        elif st.button("Watch a run →", key=f"{presenter.NEXT} run", type="tertiary"):
            switch_page("Live run")
    if not presenter.active():
        page.say(opening.story(page.scenario))
    opening.exhibit(page, result)

    if not presenter.active():
        opening.fine_print(page, result)
        if len(result.order) > MOST_ARRANGED:
            own_order(page)
        opening.all_figures(page, result)
    page.code("""
        plan = lab.plan(scenario)
        print(plan.order, plan.expected_cost, plan.total_time)
        for policy in ["highest_prior", "highest_cost", "shortest_test", "random", "own"]:
            print(policy, plan.cost(policy))
        print(plan.table().to_string())
    """)
