"""Compare policies: what each costs on average; then, when asked for, single runs and errors."""

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_core.policies import POLICIES
from anomaly_lab import glossary
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.frame import open_page
from anomaly_lab.views.compare_policies import charts, expected_costs, single_runs
from anomaly_lab.views.shared import custom_orders
from anomaly_lab.views.shared.policy_picker import choose_rival

with open_page("Compare policies") as page:
    result, answer = page.plan(), st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="center"):
        rival = choose_rival(page.scenario, label_visibility="collapsed")
        asked = page_control(
            st.selectbox,
            "Simulated runs",
            name="runs",
            options=[200, 1_000, 2_000, 10_000, 100_000],
            index=1,
            format_func=lambda runs: f"{runs:,} runs",
            label_visibility="collapsed",
            width=160,
        )
        every = page_control(st.toggle, "All policies", name="all", help=glossary.tip(*POLICIES))
    wanted = expected_costs.wanted(page.scenario, rival, every)
    table, simulation, remarks = cached_with_progress(
        "Simulating", expected_costs.compare, page.scenario, wanted, asked, page.seed
    )
    with answer:
        page.heading(expected_costs.headline(table))
        page.say(
            "A **policy** is a rule for what to probe next. All reach the same verdicts, but the "
            "longer a fault waits for its turn, the more it costs."
        )
        chart = charts.expected_costs(table, units_of(page.scenario))
        page.chart(chart, "Expected cost of each policy")
        page.note(" ".join(remarks))

    if simulation is not None:
        single_runs.show(page, result, simulation, table, rival)
    expected_costs.figures(page, table)
    custom_orders.own_order(page)
    custom_orders.every_order(page, result)
    page.code(f"""
        plan = lab.plan(scenario)
        for policy in {table.dropna(subset="calculated")["policy"].tolist()}:
            print(policy, plan.cost(policy))
    """)
