"""Live run: two policies race on the same hidden anomalies and the same readings."""

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab import presenter
from anomaly_lab.charts.base import policy_colour, policy_label
from anomaly_lab.player.script import Lane, playback
from anomaly_lab.sections import race
from anomaly_lab.shell.controls import page_control
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.rivals import choose_rival
from anomaly_lab.shell.widgets import headline_row

with open_page("Live run", hide=["switch_delay"]) as page:
    presenting = presenter.active()
    headline, controls = headline_row(0.53)
    with controls.container(horizontal=True, vertical_alignment="center", width="content"):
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
            help="Draw new anomalies and readings from the next seed, whatever it brings.",
        )
    result = page.plan()  # after the rival is chosen, since a slow plan draws the sidebar early
    runs = {name: race.one_run(page, name, lane) for lane, name in enumerate(["index", rival])}
    lanes = [Lane(policy_label(name), policy_colour(name), run) for name, run in runs.items()]
    with headline:
        page.heading(
            race.outcome(page, *lanes) if revealed else "Which order loses less in this run?"
        )
    page.note(race.provenance(page))

    many = race.many_runs(page, list(runs), lanes)
    manner = {"autoplay": True, "revealed": revealed, "presenting": presenting, "many": many}
    page.player(playback(lanes, result.order, plan=result) | manner)

    if not presenting:
        race.luck(page, many)
        race.records(page, runs["index"], runs[rival], rival)
    page.code(f"""
        for policy in {list(runs)}:
            run = lab.trace(scenario, seed=seed, policy=policy)
            print(policy, run.cost, run.decisions(), run.events(), run.beliefs(), sep="\\n")
    """)
