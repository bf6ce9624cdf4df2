"""Lessons on a single test."""

from dataclasses import replace

import streamlit as st

from anomaly_core import Scenario, curve, plan
from anomaly_core.analysis import law_at, single_test
from anomaly_core.model import components, figure_3, numbered
from anomaly_lab.charts import base, one_test
from anomaly_lab.charts import lessons as charts
from anomaly_lab.formats import number, percent
from anomaly_lab.lessons.layout import Board
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.widgets import decades
from anomaly_lab.shell.work import cached_for_everyone


def sequential(page: Page) -> None:
    board = Board(page, "A test that may stop early needs far fewer observations")
    limit = board.control(
        st.select_slider,
        "Error limits, α = β",
        options=decades(1e-6, 0.1),
        value=0.01,
        format_func=number,
        help="The highest allowed chance of a wrong verdict, either way.",
    )
    parts = components(["link"], cost=1, prior=0.5, theta0=10, theta1=12, alpha=limit, beta=limit)
    scenario = Scenario(components=parts)
    fixed = curve(scenario, [12])["fixed_samples"].iloc[0]
    law = law_at(single_test(scenario, None), 12)
    board.explain(
        "A link carries 10 packets a step, or 12 under attack. To tell which, you could settle on "
        f"a sample size in advance. For these error rates it would have to be **{fixed:,.0f}**.",
        "A sequential test looks after every observation, and stops once the evidence is strong "
        f"enough. Under attack it needs **{number(law.expected_samples)}** on average, "
        f"{percent(1 - law.expected_samples / fixed, 0)} fewer, with the same true error rates. "
        "It runs longer than the fixed sample in "
        f"{percent(law.probabilities[law.steps > fixed].sum())} of cases.",
    )
    board.chart(one_test.sample_sizes(law, fixed))
    board.formula(
        r"\text{go on while}\quad \log\frac{\beta}{1-\alpha} < "
        r"\sum_{i=1}^{n}\log\frac{f_1(y_i)}{f_0(y_i)} < \log\frac{1-\beta}{\alpha}",
        "The sum is the log-likelihood ratio (LLR) of the observations so far.",
    )
    board.code(scenario, "print(lab.curve(lesson, [12]).to_string())")


def wald(page: Page) -> None:
    board = Board(page, "Wald's formula misleads when tests are short")
    rates = decades(0.5, 1000)
    rate = board.control(
        st.select_slider,
        "Normal rate, θ⁰",
        options=rates,
        value=100.0,
        format_func=number,
        help="Packets per step. The abnormal rate is half as much again.",
    )
    abnormal = [1.5 * theta for theta in rates]
    parts = components(
        numbered("link-", len(rates)), cost=1, prior=0.5, theta0=rates, theta1=abnormal
    )
    scenario = Scenario(components=parts)
    table = plan(scenario).table().set_axis(rates)
    true, claimed = table.loc[rate, ["expected_samples_abnormal", "textbook_samples_abnormal"]]
    board.explain(
        "Wald's formula for a test's length assumes that the evidence stops right on a boundary. "
        "It really jumps past, and the busier the link, the bigger the jump.",
        f"At {number(rate)} packets a step the formula gives **{number(claimed)}** observations"
        f"{', less than one,' if claimed < 1 else ''} and the truth is **{number(true)}**. "
        "An index built on the formula overrates the quickest tests, and can put the wrong "
        "component first.",
    )
    board.chart(charts.wald_against_truth(table, rate))
    board.formula(
        r"E[N\mid H_1]\approx\frac{(1-\beta)\log\frac{1-\beta}{\alpha}"
        r"-\beta\log\frac{1-\alpha}{\beta}}{D(f_1\,\|\,f_0)}",
        "The distance to the boundary over the evidence per observation. The overshoot is missing.",
    )
    board.code(scenario, "print(lab.plan(lesson).table().to_string())")


def unknown_rates(page: Page) -> None:
    board = Board(page, "If the rate is unknown, let the test estimate it")
    rates = tuple(range(10, 31))
    rate = board.control(
        st.slider,
        "True rate, θ",
        min_value=rates[0],
        max_value=rates[-1],
        value=26,
        help="What the link really carries. Up to 19 is normal; from 21 it is abnormal.",
    )
    scenario = figure_3()
    scenario = replace(scenario, components=scenario.components[:1], boundaries="calibrated")
    curves = {
        test: cached_for_everyone("Following the test", curve, replace(scenario, test=test), rates)
        for test in ("sprt", "sglrt")
    }
    sprt, sglrt = (table.set_index("theta")["expected_samples"] for table in curves.values())
    board.explain(
        "The SPRT weighs 19 against 21, whatever it sees. The SGLRT weighs the average that it has "
        "seen against each hypothesis. Here both have the same true error rates.",
        f"At a true rate of {rate} the SPRT needs **{number(sprt[rate])}** observations and the "
        f"SGLRT **{number(sglrt[rate])}**. Estimating has its price where the guess was right: at "
        f"21 they need {number(sprt[21])} and {number(sglrt[21])}.",
    )
    chart = one_test.samples_on_log_scale(curves, scenario.components[0])
    chart.data.append(base.dots([rate] * 2, [sprt[rate], sglrt[rate]], "", base.GREY, size=12))
    board.chart(chart)
    board.formula(
        r'\text{stop for "abnormal" when}\quad '
        r"n\,D\bigl(\bar y_n\,\|\,\min(\bar y_n,\theta^0)\bigr)\ge b",
        "D is the Kullback–Leibler divergence, and b the boundary. The other verdict mirrors this.",
    )
    board.code(
        scenario,
        'for test in "sprt", "sglrt":\n'
        "    print(lab.curve(replace(lesson, test=test), range(10, 31)).to_string())",
    )
