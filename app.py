"""Overview: which component to test first, why, and what the order saves."""

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.components import presenter
from anomaly_lab.layout.frame import open_page
from anomaly_lab.layout.navigation import page_link, switch_page
from anomaly_lab.views.overview import sections
from anomaly_lab.views.overview.board_content import MOST_ARRANGED
from anomaly_lab.views.shared.custom_orders import own_order

with open_page("Overview", hide=["seed", "switch_delay"]) as page:
    result = page.plan()
    # Unmarked, a name such as "search" would read as a word of the heading.
    st.html("<style>.st-key-answer h2 strong { border-bottom: 3px solid #0fa07a }</style>")
    with st.container(horizontal=True, vertical_alignment="center", key="answer"):
        page.heading(sections.answer(result))
        if not presenter.active():
            page_link("Lessons", "**New here?** Take the beginner's path →", lesson="sequential")
        elif st.button("Watch a run →", key=f"{presenter.NEXT} run", type="tertiary"):
            switch_page("Live run")
    if not presenter.active():
        page.say(sections.description(page.scenario))
    sections.exhibit(page, result)

    if not presenter.active():
        sections.totals(page, result)
        sections.method_note(page, result)
        if len(result.order) > MOST_ARRANGED:
            own_order(page)
        sections.results_table(page, result)
    page.code("""
        plan = lab.plan(scenario)
        print(plan.order, plan.expected_cost, plan.total_time)
        print(plan.total_cost, plan.error_probability, plan.cost_parts())
        for policy in ["highest_prior", "highest_cost", "shortest_test", "random", "own"]:
            print(policy, plan.cost(policy))
        print(plan.table().to_string())
    """)
