"""Single test: one component under the microscope."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from anomaly_core import curve
from anomaly_core.analysis import interesting_thetas, law_at, sample_paths, single_test
from anomaly_core.model import method_for
from anomaly_core.sequential import TESTS
from anomaly_lab.charts import one_test as charts
from anomaly_lab.formats import number, word
from anomaly_lab.markup import literal
from anomaly_lab.sections.boundaries import set_by_hand
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.widgets import lazy, page_control
from anomaly_lab.shell.work import cached_for_user, cached_with_progress

with open_page("Single test") as page:
    headline = st.container()
    left, right = st.columns([1, 2], gap="medium")
    with left:
        name = page_control(
            st.selectbox, "Component", options=page.scenario.names, help="The one to study."
        )
    part = page.scenario.components[page.scenario.names.index(name)]
    # On its own, so that a change to another component finds these figures still at hand.
    alone = replace(page.scenario, components=[part], model="independent", own_order=())
    thetas = interesting_thetas(alone, None, 49)
    digits = next(n for n in range(4, 18) if len({number(t, n) for t in thetas}) == len(thetas))
    marked = {part.theta0: " (θ⁰, normal)", part.theta1: " (θ¹, abnormal)"}
    with right:
        theta = st.select_slider(
            "True mean, θ",
            thetas,
            part.theta1,
            lambda value: number(value, digits) + marked.get(value, ""),
            help="What the observations really average. The test still asks: θ⁰ or θ¹?",
        )

    test = cached_for_user("single test", single_test, alone, None, len(thetas))
    law = cached_for_user("law of N", law_at, test, theta)
    own = cached_with_progress(f"Following the {test.label}", curve, alone, thetas)
    fixed = own["fixed_samples"].iloc[0]
    with headline:
        page.heading(
            f"The {test.label} needs {law.expected_samples:,.2f} observations on average, "
            f"where a fixed sample needs {fixed:,.0f}"
        )
    left, right = st.columns(2)
    with left, page.guarded():
        paths = cached_for_user("paths", sample_paths, test, theta, page.seed, 60)
        statistic = "Adaptive LLR" if alone.test == "salrt" else "Log-likelihood ratio, LLR"
        page.chart(charts.fan(paths, statistic), "Paths of the evidence")
    with right:
        page.chart(charts.sample_sizes(law, fixed), "Distribution of the sample size")
    rarer = "abnormal" if law.p_abnormal < law.p_normal else "normal"
    page.note(
        f'At θ = {number(theta, 5)}, the verdict on {literal(name)} is "{rarer}" with probability '
        f"{number(min(law.p_abnormal, law.p_normal))}. Method: {method_for(part, law.method)}. "
        "The paths are drawn from the seed; the dashed lines are the boundaries. The fixed sample "
        "has the same true error rates."
    )
    set_by_hand(page, part)

    page.heading("Every test is slowest between the two hypotheses")
    variants = {key: replace(alone, test=key, boundaries=None) for key in TESTS}
    variants[str(alone.test)] = alone
    curves = {
        key: cached_with_progress(f"Following the {TESTS[key].label}", curve, variant, thetas)
        for key, variant in variants.items()
    }
    for place, field in zip(st.columns(2), ("p_abnormal", "expected_samples"), strict=True):
        with place:
            page.chart(charts.against_theta(curves, field, part, own), f"{field} by test")
    page.note(
        " ".join(
            f"{TESTS[key].label}: {word(str(variants[key].boundaries))} "
            f"boundaries, {' or '.join(table['method'].unique())}."
            for key, table in curves.items()
        )
        + " Bands are 95% intervals. The true error rates differ from test to test."
    )

    formula = "Wald's formula" if alone.test == "sprt" else "The paper's asymptote"
    edge = own.set_index("theta").loc[part.theta1]
    page.heading(
        f"{formula} gives {number(edge['textbook_samples'])} observations at θ¹; "
        f"the truth is {number(edge['expected_samples'])}"
    )
    fields = ["p_abnormal", "expected_samples"] if alone.test == "sprt" else ["expected_samples"]
    for place, field in zip(st.columns(len(fields)), fields, strict=True):
        with place:
            page.chart(charts.against_formula(own, field, part, formula), f"{field} by formula")

    with lazy("The figures") as panel:
        if panel.open:
            table = pd.concat(curves, names=["test"]).reset_index("test").reset_index(drop=True)
            page.table(table, "Curves")
    page.code(f"""
        thetas = {thetas}
        for test in {list(TESTS)}:
            own = test == scenario.test
            chosen = scenario if own else replace(scenario, test=test, boundaries=None)
            print(test, lab.curve(chosen, thetas, component={name!r}).to_string(), sep="\\n")
    """)
