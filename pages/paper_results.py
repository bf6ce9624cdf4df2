"""Paper results: the figures of Cohen, Zhao and Swami, computed live."""

from typing import TYPE_CHECKING

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_core.analysis import paper
from anomaly_lab.charts.base import Figure
from anomaly_lab.compute.dispatch import cached_for_everyone, cached_for_user
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.frame import open_page
from anomaly_lab.layout.navigation import switch_page
from anomaly_lab.views.paper_results import charts, claims

if TYPE_CHECKING:
    from pandas import DataFrame


def show(
    name: str, chart: Figure, judged: list[claims.Claim], method: str, *tables: "DataFrame"
) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        page.chart(chart, f"The paper's {name.replace('-', ' ')}, redrawn")
        page.note(method)
    with right:
        for claim in judged:
            with st.container(border=True, gap="xsmall"):
                page.say(f"The paper: {claim.claim}")
                page.say(f"**{claim.verdict}.** {claim.finding}")
        if st.button("Explore this scenario", name, on_click=page.state.load_preset, args=(name,)):
            switch_page("Overview")
    with lazy("The numbers", key=f"{name} figures") as panel:
        if panel.open:
            for count, table in enumerate(tables, 1):
                page.table(table, f"{name} table {count}")


with open_page("Paper results", shows_scenario=False) as page:
    by_model = {
        model: cached_for_everyone(f"Figure 1, {model}", paper.figure_1, model)
        for model in ("independent", "exclusive")
    }
    two_probes = cached_for_everyone("Figure 2", paper.figure_2)
    unknown = cached_for_everyone("Figure 3", paper.figure_3)
    errors = cached_for_user("figure 3 errors", paper.figure_3_errors)
    judged = {
        "1a": claims.figure_1(by_model["independent"]),
        "1b": claims.figure_1(by_model["exclusive"]),
        "2": claims.figure_2(two_probes),
        "3": claims.figure_3(unknown, errors),
    }
    page.heading(claims.tally(judged))
    page.say(
        "The method comes from “Optimal Index Policies for Anomaly Localization in "
        "Resource-Constrained Cyber Systems”, by Kobi Cohen, Qing Zhao and Ananthram Swami. We "
        "repeat its experiments, and check each claim against the result."
    )

    for label, name, model, title in (
        ("1a", "figure-1", "independent", "what does the index order save if any may be abnormal?"),
        (
            "1b",
            "figure-1b",
            "exclusive",
            "what does the index order save if exactly one is abnormal?",
        ),
    ):
        page.heading(f"Figure {label}: {title}")
        method = (
            "Lower is better. The solid and dashed lines are exact. Readings are Poisson counts; "
            "costs and normal means run from 10 to 100, and an attack raises the mean by half."
        )
        show(name, charts.figure_1(by_model[model]), judged[label], method, by_model[model])
        axes = {"components": paper.COUNTS}
        page.code(f'print(lab.sweep(lab.preset("{name}"), {axes}).to_string())')

    page.heading("Figure 2: with two probes, can any order beat the index?")
    method = (
        "At 0% the index order is the best of all 720. Exact, for six components whose costs run "
        "from the lowest up to 100."
    )
    show("figure-2", charts.figure_2(two_probes), judged["2"], method, two_probes)
    page.code(f"""
        for least in {paper.LEAST_COSTS}:
            costs = lab.vary(lab.preset("figure-2"), "costs", (least, 100))
            plan = lab.plan(lab.vary(costs, "rates", (least, 100)))
            print(least, [plan.cost(order).value for order in ("index", "wald", plan.best_order())])
    """)

    page.heading("Figure 3: which test is quickest when the true mean is unknown?")
    method = (
        "Lower is quicker. The SPRT and the SGLRT, with Lai's boundary, are exact. The SALRT is "
        "simulated, with a 95% band, for both choices of its first estimate: the midpoint of the "
        "two means, and the first reading. The tests' true error rates differ."
    )
    show("figure-3", charts.figure_3(unknown), judged["3"], method, unknown, errors.reset_index())
    page.code(f"""
        for test, rule in ("sprt", "wald"), ("sglrt", "lai"), ("salrt", "wald"):
            chosen = replace(lab.preset("figure-3"), test=test, boundaries=rule)
            print(test, lab.curve(chosen, {paper.RATES}).to_string(), sep="\\n")
    """)
