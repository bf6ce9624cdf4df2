"""Lessons on the finer points of a single test."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, curve, plan
from anomaly_core.common import format_number
from anomaly_core.model import components, figure_3, numbered
from anomaly_lab import glossary
from anomaly_lab.charts import base, sequential_test
from anomaly_lab.compute.dispatch import cached_for_everyone
from anomaly_lab.layout.widgets import decades
from anomaly_lab.views.lessons import charts
from anomaly_lab.views.lessons.layout import LessonLayout

_BUSY_RATE, _FAR_RATE = 50.0, 26
_ABOUT_THE_SAME = 1.1  # as a ratio of two lengths


def wald(board: LessonLayout) -> None:
    rates = decades(0.5, 1000)
    abnormal = [1.5 * theta for theta in rates]
    parts = components(
        numbered("link-", len(rates)), cost=1, prior=0.5, theta0=rates, theta1=abnormal
    )
    scenario = Scenario(components=parts)
    table = plan(scenario).table().set_axis(rates)
    lengths = table[["expected_samples_abnormal", "textbook_samples_abnormal"]]
    true, claimed = lengths.loc[_BUSY_RATE]
    story = (
        "An attack raises a link's traffic by half, and a busy link shows it sooner than a quiet "
        "one. Textbooks give the length of the test by **Wald's formula**: the distance to the "
        "boundary, over the evidence that one reading brings."
    )
    question = (
        f"At {format_number(_BUSY_RATE)} packets a step, the formula gives {format_number(claimed)} readings. "
        "What is the true average?"
    )
    if not board.predict(
        question, {"less": "Less", "same": "The same, within 10%", "more": "More"}
    ):
        board.begin("Can we trust the textbook's formula?", story)
        board.chart(charts.wald_against_truth(table, _BUSY_RATE, False), "Wald's formula")
        return

    board.begin("Wald's formula misleads when tests are short", story)
    board.mark(
        _compared(true, claimed),
        f"At {format_number(_BUSY_RATE)} packets a step it is **{format_number(true)}** readings, "
        f"{format_number(true / claimed, 2)} times the formula's.",
    )
    rate = board.control(
        st.select_slider,
        "Normal traffic, in packets a step",
        "traffic",
        options=rates,
        value=_BUSY_RATE,
        format_func=format_number,
        help=glossary.tip("theta0"),
    )
    true, claimed = lengths.loc[rate]
    board.explain(
        "The formula assumes that the evidence stops right on the boundary. It really jumps past, "
        "and the busier the link, the bigger this **overshoot**.",
        f"At {format_number(rate)} packets a step the formula gives **{format_number(claimed)}** readings"
        f"{', less than one,' if claimed < 1 else ''} and the truth is **{format_number(true)}**. "
        "An index built on it overrates the quickest tests, and can put the wrong link first.",
    )
    board.chart(charts.wald_against_truth(table, rate, True), "Wald's formula against the truth")
    board.formula(
        r"E[N\mid H_1]\approx\frac{(1-\beta)\log\frac{1-\beta}{\alpha}"
        r"-\beta\log\frac{1-\alpha}{\beta}}{D(f_1\,\|\,f_0)}",
        "α and β are the error limits. D, the Kullback–Leibler divergence, is the average evidence "
        "in one reading. The overshoot is missing.",
        table.loc[rate, "method"],
    )
    board.code(scenario, "print(lab.plan(lesson).table().to_string())")


def unknown_rates(board: LessonLayout) -> None:
    scenario = figure_3()
    scenario = replace(scenario, components=scenario.components[:1], boundaries="calibrated")
    part, rates = scenario.components[0], tuple(range(10, 31))
    normal, abnormal = int(part.theta0), int(part.theta1)

    def lengths(test: str) -> pd.DataFrame:
        return cached_for_everyone("Following the test", curve, replace(scenario, test=test), rates)

    story = (
        f"Up to {normal} packets a step is normal, and {abnormal} or more is an attack. The "
        f"**known-means test** (SPRT) weighs {normal} against {abnormal}, whatever it sees. The "
        "**best-fit test** (SGLRT) uses the average that it has seen. Both err equally rarely."
    )
    question = f"The link really carries {_FAR_RATE}. Which test stops sooner, on average?"
    choices = {"more": "The known-means test", "less": "The best-fit test", "same": "Neither"}
    curves = {"sprt": lengths("sprt")}

    def drawn() -> base.Figure:
        chart = sequential_test.samples_on_log_scale(curves, part)
        chart.layout["shapes"].append(base.upright(_FAR_RATE, str(_FAR_RATE)))
        return chart

    if not board.predict(question, choices):
        board.begin("What if the attack is not the size that we planned for?", story)
        board.chart(drawn(), "The known-means test's length")
        return

    curves["sglrt"] = lengths("sglrt")
    sprt, sglrt = (table.set_index("theta")["expected_samples"] for table in curves.values())
    board.begin("Far from the planned rates, a test that estimates the rate is quicker", story)
    board.mark(
        _compared(sglrt[_FAR_RATE], sprt[_FAR_RATE]),
        f"At {_FAR_RATE} the best-fit test takes **{format_number(sglrt[_FAR_RATE])}** readings, and the "
        f"known-means test {format_number(sprt[_FAR_RATE])}.",
    )
    rate = board.control(
        st.slider,
        "True traffic, in packets a step",
        "truth",
        min_value=rates[0],
        max_value=rates[-1],
        value=abnormal,
        help=glossary.tip("theta"),
    )
    board.explain(
        f"Estimating has its price where the plan was right, at {normal} and {abnormal}: there the "
        "known-means test is the quicker.",
        f"At a true rate of {rate} it takes **{format_number(sprt[rate])}** readings, and the best-fit "
        f"test **{format_number(sglrt[rate])}**.",
    )
    chart = drawn()
    chart.data.append(base.dots([rate] * 2, [sprt[rate], sglrt[rate]], "", base.GREY, size=12))
    board.chart(chart, "Both tests' lengths against the true rate")
    board.formula(
        r'\text{stop for "abnormal" when}\quad '
        r"n\,D\bigl(\bar y_n\,\|\,\min(\bar y_n,\theta^0)\bigr)\ge b",
        "ȳ is the average of the n readings, D the Kullback–Leibler divergence, and b the "
        "boundary. The other verdict mirrors this.",
        curves["sglrt"]["method"].iloc[0],
    )
    board.code(
        scenario,
        'for test in "sprt", "sglrt":\n'
        "    print(lab.curve(replace(lesson, test=test), range(10, 31)).to_string())",
    )


def _compared(length: float, other: float) -> str:
    if length > _ABOUT_THE_SAME * other:
        return "more"
    return "less" if other > _ABOUT_THE_SAME * length else "same"
