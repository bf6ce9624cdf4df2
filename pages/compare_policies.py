"""Compare policies: what each costs on average, and on request single runs and error rates."""

from functools import partial

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_core import Simulation, simulate
from anomaly_core.policies import POLICIES
from anomaly_lab import glossary
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.frame import open_page
from anomaly_lab.views.compare_policies import expected_costs, single_runs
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
    comparison = cached_with_progress("Comparing", expected_costs.calculate, result, wanted, asked)

    def arrived(ready: Simulation) -> None:
        redraw_answer(ready)
        redraw_details(ready)

    simulation = None
    if comparison.runs:
        options = {"runs": comparison.runs, "seed": page.seed, "policies": comparison.policies}
        simulation = page.compute_later(
            "Simulating", arrived, simulate, page.scenario, keep_costs=True, **options
        )
        page.code(f"""
            simulation = lab.simulate(scenario, **{options})
            print(simulation.table().to_string(), simulation.error_rates().to_string(), sep="\\n")
        """)
    with answer:
        draw_answer = partial(expected_costs.show, page, comparison, asked)
        redraw_answer = page.redrawable(draw_answer, simulation, gap="xsmall")
    details = st.container()
    custom_orders.own_order(page)
    custom_orders.every_order(page, result)
    with details:  # recorded last, so that a report is the same whenever the simulation arrives
        redraw_details = single_runs.show(page, result, comparison, rival, simulation)
    page.code(f"""
        plan = lab.plan(scenario)
        for policy in {comparison.table.dropna(subset="calculated")["policy"].tolist()}:
            print(policy, plan.cost(policy))
    """)
