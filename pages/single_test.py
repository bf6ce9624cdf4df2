"""Single test: the sequential test on one component, in detail."""

from dataclasses import replace

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_core import curve
from anomaly_core.analysis import characteristic_at, interesting_thetas, sample_paths, single_test
from anomaly_core.common import format_number, format_percent
from anomaly_core.model import method_for
from anomaly_lab import glossary
from anomaly_lab.charts import sequential_test as charts
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.frame import open_page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked
from anomaly_lab.views.single_test import true_mean
from anomaly_lab.views.single_test.headline import cap_notices, headline
from anomaly_lab.views.single_test.manual_boundaries import set_by_hand

FOR_THE_ORDER = ["costs", "cost_spread", "prior", "probes", "model", "switch_delay", "sample_sizes"]

with open_page("Single test", hide=FOR_THE_ORDER) as page:
    answer, names = st.container(gap="xsmall"), page.scenario.names
    left, right = st.columns([1, 2], gap="medium")
    with left:
        picked = Linked("only", "", options=["", *names]).value or names[0]
        name = page_control(
            st.selectbox,
            "Component",
            options=names,
            index=names.index(picked),
            help="The component whose test is shown.",
        )
    part = page.scenario.components[names.index(name)]
    # The component is taken alone, so that changing another one leaves these results cached.
    alone = replace(page.scenario, components=[part], model="independent", stop="all", own_order=())
    thetas = interesting_thetas(alone, None, 49)
    digits = next(
        n for n in range(4, 18) if len({format_number(t, n) for t in thetas}) == len(thetas)
    )
    marked = {part.theta0: " (normal)", part.theta1: " (abnormal)"}
    with right:
        theta = page_control(
            st.select_slider,
            glossary.label("theta"),
            name="mean",
            options=thetas,
            value=part.theta1,
            format_func=lambda value: format_number(value, digits) + marked.get(value, ""),
            help=f"{glossary.tip('theta')} The test is not told, and must still choose a verdict.",
        )

    test = cached_for_user("single test", single_test, alone, None, len(thetas))
    law = cached_for_user("law of N", characteristic_at, test, theta)
    own = cached_with_progress(f"Following the {test.label}", curve, alone, thetas)
    fixed = own["fixed_samples"].iloc[0]
    state = {part.theta0: "normal", part.theta1: "abnormal"}.get(theta)
    with answer:
        page.heading(headline(name, state, law.expected_samples, fixed))
        verdict, chance = (
            ("abnormal", law.p_abnormal)
            if law.p_abnormal < law.p_normal
            else ("normal", law.p_normal)
        )
        normal, abnormal = (format_number(mean, digits) for mean in (part.theta0, part.theta1))
        page.say(
            f"Its readings average {normal} if it is normal, and {abnormal} if it is abnormal. The "
            "test adds up the evidence until that reaches a dashed boundary. At a true mean of "
            f"{format_number(theta, digits)}, it declares “{verdict}” in "
            f"**{format_percent(chance)}** "
            "of runs."
        )
        for warning in cached_for_user("cap notices", cap_notices, alone):
            page.warn(literal(warning))
    left, right = st.columns(2)
    with left, page.guarded():
        paths = cached_for_user("paths", sample_paths, test, theta, page.seed, 60)
        page.say(f"**The evidence in {len(paths)} runs**")
        statistic = "Adaptive evidence" if alone.test == "salrt" else glossary.label("llr")
        page.chart(charts.fan(paths, statistic, cap=part.max_samples), "Paths of the evidence")
    with right:
        page.say("**How long the test takes, over all runs**")
        page.chart(
            charts.sample_sizes(law, fixed, part.max_samples), "Distribution of the test's length"
        )
    page.note(
        f"{charts.name_of_test(str(alone.test))}. Method: {method_for(part, law.method)}. A test "
        "with a fixed sample chooses its number of readings in advance. The one shown has the same "
        "true error rates."
    )
    page.code(f"""
        thetas = {thetas}
        print(lab.curve(scenario, thetas, component={name!r}).to_string())
    """)

    true_mean.every_test(page, alone, own)
    true_mean.formula(page, alone, own)
    set_by_hand(page, part)
