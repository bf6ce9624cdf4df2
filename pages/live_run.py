"""Live run: two policies race on the same hidden anomalies and the same observations."""

import pandas as pd
import streamlit as st

from anomaly_core import trace
from anomaly_lab.charts.base import policy_colour, policy_label
from anomaly_lab.formats import counted, number
from anomaly_lab.player.script import Lane, playback
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.rivals import choose_rival
from anomaly_lab.shell.widgets import headline_row, lazy
from anomaly_lab.shell.work import cached_for_user

with open_page("Live run") as page:
    order = page.plan().order
    headline, controls = headline_row(0.38)
    with controls:
        rival = choose_rival(page.scenario, label_visibility="collapsed")
        fresh = st.button(
            "New run",
            on_click=page.state.set_seed,
            args=(page.seed + 1,),
            icon=":material/casino:",
            help="Draw new anomalies and observations, from the next seed.",
        )
    runs = {
        name: cached_for_user(f"lane {lane}", trace, page.scenario, seed=page.seed, policy=name)
        for lane, name in enumerate(["index", rival])
    }
    ours, theirs, decisions = runs["index"].cost, runs[rival].cost, runs["index"].decisions()
    with headline:
        outcome = "wins" if ours < theirs else "loses" if ours > theirs else "ties"
        page.heading(
            f"The index order {outcome} this run, {number(ours)} to {number(theirs)}"
            if decisions["abnormal"].any()
            else "Nothing is abnormal in this run; draw a new one"
        )

    lanes = [Lane(policy_label(name), policy_colour(name), run) for name, run in runs.items()]
    page.player(playback(lanes, order) | {"autoplay": fresh})
    page.note(
        f"This run has {counted(decisions['abnormal'].sum(), 'abnormal component')}. Both policies "
        "meet the same observations, so they reach the same verdicts, "
        f"{decisions['wrong'].sum() or 'none'} of them wrong. Only the waiting differs. One run is "
        "luck; Compare policies has the averages."
    )

    with lazy("Verdicts and observations") as panel:
        if panel.open:
            decisions["rival_stopping_time"] = runs[rival].decisions()["stopping_time"]
            page.table(decisions, "Verdicts", {"abnormal": "Truly abnormal"})
            events = pd.concat(run.events().assign(policy=name) for name, run in runs.items())
            page.table(events.reset_index(drop=True), "Observations")
    page.code(f"""
        for policy in {list(runs)}:
            run = lab.trace(scenario, seed=seed, policy=policy)
            print(policy, run.cost, run.decisions(), run.events(), run.beliefs(), sep="\\n")
    """)
