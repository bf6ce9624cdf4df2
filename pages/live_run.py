"""Live run: two policies search the same system, and get the same readings."""

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.charts.base import policy_colour, policy_label
from anomaly_lab.components import presenter
from anomaly_lab.components.player.playback_data import Lane
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.frame import open_page
from anomaly_lab.layout.widgets import headline_row
from anomaly_lab.views.live_run import sections
from anomaly_lab.views.shared.policy_picker import choose_rival

with open_page("Live run", hide=["switch_delay"]) as page:
    headline, controls = headline_row(0.53)
    with controls.container(
        horizontal=True, vertical_alignment="center", width="content", key="run-controls"
    ):
        with st.container(key=presenter.REVEAL, width="content"):
            revealed = page_control(
                st.toggle,
                "Reveal the truth",
                name="reveal",
                help="Show from the start which components are abnormal, and which order wins.",
            )
        rival = choose_rival(page.scenario, label_visibility="collapsed")
        st.button(
            "New run",
            key=presenter.NEXT,
            on_click=page.state.set_seed,
            args=(page.seed + 1,),
            icon=":material/casino:",
            help="Draw new true states and new readings at random.",
        )
    result = page.plan()  # after the rival is chosen, since a slow plan draws the sidebar early
    runs = {name: sections.one_run(page, name, lane) for lane, name in enumerate(["index", rival])}
    lanes = [Lane(policy_label(name), policy_colour(name), run) for name, run in runs.items()]
    with headline:
        question = "Which order costs less in this run?"
        page.heading(sections.outcome(page, *lanes) if revealed else question)
    sections.player(page, result, dict(zip(runs, lanes, strict=True)), revealed)
    if not presenter.active():
        sections.records(page, runs["index"], runs[rival], rival)
    page.code(f"""
        for policy in {list(runs)}:
            run = lab.trace(scenario, seed=seed, policy=policy)
            print(policy, run.cost, run.decisions(), run.events(), run.beliefs(), sep="\\n")
    """)
