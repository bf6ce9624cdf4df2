"""Paper results: the figures of Cohen, Zhao and Swami, computed live."""

import pandas as pd
import streamlit as st

from anomaly_core import preset
from anomaly_core.analysis import paper
from anomaly_lab import claims
from anomaly_lab.charts import paper as charts
from anomaly_lab.charts.base import Figure
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.widgets import lazy
from anomaly_lab.shell.work import cached_for_everyone, cached_for_user


def show(
    name: str, chart: Figure, judged: list[claims.Claim], method: str, *tables: pd.DataFrame
) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        page.chart(chart, name)
        page.note(method)
    with right:
        for claim in judged:
            with st.container(border=True, gap="xsmall"):
                page.say(f"The paper: {claim.claim}")
                page.say(f"**{'✓ Holds' if claim.holds else '✗ Does not hold'}.** {claim.finding}")
        loaded = page.scenario == preset(name)
        label = "This is in the sidebar" if loaded else "Load into the sidebar"
        st.button(label, key=name, on_click=page.state.load, args=(preset(name),), disabled=loaded)
    with lazy("The figures", key=f"{name} figures") as panel:
        if panel.open:
            for count, table in enumerate(tables, 1):
                page.table(table, f"{name} table {count}")


with open_page("Paper results", shows_scenario=False) as page:
    page.note(
        "Kobi Cohen, Qing Zhao and Ananthram Swami, “Optimal Index Policies for Anomaly "
        "Localization in Resource-Constrained Cyber Systems”. Every figure is computed here."
    )
    for label, name, model, title in (
        ("1a", "figure-1", "independent", "any component may be abnormal"),
        ("1b", "figure-1b", "exclusive", "exactly one is abnormal"),
    ):
        page.heading(f"Figure {label}: {title}")
        table = cached_for_everyone(f"Figure {label}", paper.figure_1, model)
        method = "Exact. Poisson counts; cost and θ⁰ from 10 to 100, θ¹ = 1.5·θ⁰."
        show(name, charts.figure_1(table), claims.figure_1(table), method, table)
        axes = {"components": paper.COUNTS}
        page.code(f'print(lab.sweep(lab.preset("{name}"), {axes}).to_string())')

    page.heading("Figure 2: two probes")
    table = cached_for_everyone("Figure 2", paper.figure_2)
    method = "Exact. Six components, with costs up to 100; all 720 orders are tried."
    show("figure-2", charts.figure_2(table), claims.figure_2(table), method, table)
    page.code(f"""
        for least in {paper.LEAST_COSTS}:
            costs = lab.vary(lab.preset("figure-2"), "costs", (least, 100))
            plan = lab.plan(lab.vary(costs, "rates", (least, 100)))
            print(least, [plan.cost(order).value for order in ("index", "wald", plan.best_order())])
    """)

    page.heading("Figure 3: when the rate is unknown")
    table = cached_for_everyone("Figure 3", paper.figure_3)
    errors = cached_for_user("figure 3 errors", paper.figure_3_errors)
    method = "The SPRT and Lai's SGLRT are exact. The SALRT is simulated, with a 95% band."
    judged = claims.figure_3(table, errors)
    show("figure-3", charts.figure_3(table), judged, method, table, errors.reset_index())
    page.code(f"""
        for test, rule in ("sprt", "wald"), ("sglrt", "lai"), ("salrt", "wald"):
            chosen = replace(lab.preset("figure-3"), test=test, boundaries=rule)
            print(test, lab.curve(chosen, {paper.RATES}).to_string(), sep="\\n")
    """)
