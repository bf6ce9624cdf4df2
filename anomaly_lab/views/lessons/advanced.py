"""The two advanced lessons on a single test: Wald's formula, and a mean that is not known."""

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
from anomaly_lab.views.lessons.layout import LessonLayout

_BUSY_RATE, _FAR_RATE = 50.0, 26
_ABOUT_THE_SAME = 1.1  # as a ratio of two lengths


def teach_wald(lesson: LessonLayout) -> None:
    """Compare Wald's approximation of a test's length with the exact length."""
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
        "boundary, divided by the average step of the evidence."
    )
    question = (
        f"At {format_number(_BUSY_RATE)} packets a step, the formula gives "
        f"{format_number(claimed)} readings under attack. What is the true average?"
    )
    choices = {"less": "Less", "same": "The same, within 10%", "more": "More"}
    if not lesson.predict("Can we trust the textbook's formula?", story, question, choices):
        lesson.chart(_wald_chart(table, _BUSY_RATE, False), "Wald's formula")
        return

    lesson.reveal(
        "Wald's formula misleads when tests are short",
        _compared(true, claimed),
        f"At {format_number(_BUSY_RATE)} packets a step it is **{format_number(true)}** readings, "
        f"{format_number(true / claimed, 2)} times the formula's.",
    )
    rate = lesson.control(
        st.select_slider,
        "Normal traffic, in packets a step",
        "traffic",
        options=rates,
        value=_BUSY_RATE,
        format_func=format_number,
        help=glossary.tip("theta0"),
    )
    true, claimed = lengths.loc[rate]
    lesson.explain(
        "The formula assumes that the evidence stops exactly on the boundary. In fact it jumps "
        "past it, and the busier the link, the bigger this **overshoot**.",
        f"At {format_number(rate)} packets a step the formula gives **{format_number(claimed)}** "
        f"readings{', which is less than one' if claimed < 1 else ''}. The exact average is "
        f"**{format_number(true)}**. An index that uses the formula overrates the quickest tests, "
        "and can put the wrong link first.",
    )
    lesson.chart(_wald_chart(table, rate, True), "Wald's formula and the exact length")
    lesson.formula(
        r"E[N\mid H_1]\approx\frac{(1-\beta)\log\frac{1-\beta}{\alpha}"
        r"-\beta\log\frac{1-\alpha}{\beta}}{D(f_1\,\|\,f_0)}",
        "α and β are the error limits. D, the Kullback–Leibler divergence, is the average evidence "
        "in one reading. The formula leaves the overshoot out.",
        table.loc[rate, "method"],
    )
    lesson.code(scenario, "print(lab.plan(lesson).table().to_string())")


def teach_unknown_rates(lesson: LessonLayout) -> None:
    """Compare the SPRT with the SGLRT when the true mean is neither of the planned ones."""
    scenario = figure_3()
    scenario = replace(scenario, components=scenario.components[:1], boundaries="calibrated")
    part, rates = scenario.components[0], tuple(range(10, 31))
    normal, abnormal = int(part.theta0), int(part.theta1)

    def lengths(test: str) -> pd.DataFrame:
        return cached_for_everyone(
            "Computing the test's length", curve, replace(scenario, test=test), rates
        )

    story = (
        f"Up to {normal} packets a step is normal, and {abnormal} or more is an attack. The "
        f"**known-means test** (SPRT) weighs {normal} against {abnormal}, whatever it sees. The "
        "**best-fit test** (SGLRT) uses the average of its readings. Both are wrong equally rarely."
    )
    question = f"The link really carries {_FAR_RATE} packets. Which test stops sooner, on average?"
    choices = {"more": "The known-means test", "less": "The best-fit test", "same": "Neither"}
    curves = {"sprt": lengths("sprt")}

    def drawn() -> base.Figure:
        chart = sequential_test.samples_on_log_scale(curves, part)
        chart.layout["shapes"].append(base.upright(_FAR_RATE, str(_FAR_RATE)))
        return chart

    heading = "What if the attack is not the size that we planned for?"
    if not lesson.predict(heading, story, question, choices):
        lesson.chart(drawn(), "The known-means test's length")
        return

    curves["sglrt"] = lengths("sglrt")
    sprt, sglrt = (table.set_index("theta")["expected_samples"] for table in curves.values())
    lesson.reveal(
        "Far from the planned rates, a test that estimates the rate is quicker",
        _compared(sglrt[_FAR_RATE], sprt[_FAR_RATE]),
        f"At {_FAR_RATE} the best-fit test takes **{format_number(sglrt[_FAR_RATE])}** readings, "
        f"and the known-means test {format_number(sprt[_FAR_RATE])}.",
    )
    rate = lesson.control(
        st.slider,
        "True traffic, in packets a step",
        "truth",
        min_value=rates[0],
        max_value=rates[-1],
        value=abnormal,
        help=glossary.tip("theta"),
    )
    lesson.explain(
        f"At the planned rates, {normal} and {abnormal}, the known-means test is quicker, because "
        "it has nothing to estimate.",
        f"At a true rate of {rate} the known-means test takes **{format_number(sprt[rate])}** "
        f"readings, and the best-fit test **{format_number(sglrt[rate])}**.",
    )
    chart = drawn()
    chart.data.append(base.dots([rate] * 2, [sprt[rate], sglrt[rate]], "", base.GREY, size=12))
    lesson.chart(chart, "Both tests' lengths against the true rate")
    lesson.formula(
        r'\text{stop for "abnormal" when}\quad '
        r"n\,D\bigl(\bar y_n\,\|\,\min(\bar y_n,\theta^0)\bigr)\ge b",
        "ȳ is the average of the n readings, D the Kullback–Leibler divergence, and b the "
        "boundary. The rule for “normal” is its mirror image.",
        curves["sglrt"]["method"].iloc[0],
    )
    lesson.code(
        scenario,
        'for test in "sprt", "sglrt":\n'
        "    print(lab.curve(replace(lesson, test=test), range(10, 31)).to_string())",
    )


def _compared(length: float, other: float) -> str:
    if length > _ABOUT_THE_SAME * other:
        return "more"
    return "less" if other > _ABOUT_THE_SAME * length else "same"


def _wald_chart(table: pd.DataFrame, rate: float, with_exact: bool) -> base.Figure:
    """Draw the test's length against θ⁰, which indexes the plan's `table`, and mark one rate."""
    lines = [("textbook_samples_abnormal", "Wald's formula", base.FORMULA, "dash")]
    if with_exact:
        lines.append(("expected_samples_abnormal", "Exact length", base.INDEX, "solid"))
    marks = []
    for field, name, colour, dash in lines:
        marks.append(base.line(table.index, table[field], name, colour, dash))
        marks.append(base.dots([rate], [table.loc[rate, field]], "", colour, size=12))
    x = base.log_axis("Normal traffic, in packets a step", 1)
    return base.figure(marks, x, base.log_axis("Readings under attack, on average", 1))
