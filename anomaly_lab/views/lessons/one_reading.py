"""The lesson on how one reading becomes a step of the evidence."""

import math

import pandas as pd
import streamlit as st

from anomaly_core.analysis import reading_evidence
from anomaly_core.common import format_number
from anomaly_lab.views.lessons import evidence_charts
from anomaly_lab.views.lessons.examples import ABNORMAL_MEAN, NORMAL_MEAN, one_service
from anomaly_lab.views.lessons.layout import LessonLayout

_READINGS, _ASKED = range(2, 23), 15
_RATIOS = {"equal": 1, "twice": 2, "ten": 10}
_CHOICES = {"equal": "About as often", "twice": "About twice as often", "ten": "Ten times as often"}


def teach(lesson: LessonLayout) -> None:
    """Show a reading between the two distributions, and the step that it adds to the evidence."""
    scenario = one_service()
    table = reading_evidence(scenario, _READINGS).set_axis(_READINGS)
    story = (
        "The two curves show how often each reading occurs: on a normal service, which averages "
        f"{NORMAL_MEAN} errors a minute, and on an abnormal one, which averages {ABNORMAL_MEAN}. "
        "They overlap, so any reading could come from either."
    )
    question = (
        f"We read {_ASKED} errors. Compared with a normal service, how often does an abnormal one "
        "give this reading?"
    )
    if not lesson.predict("What does one reading tell us?", story, question, _CHOICES):
        chart = evidence_charts.distributions(table, _ASKED)
        lesson.chart(chart, "The chance of each reading on a normal and on an abnormal service")
        return

    step = table.loc[_ASKED, "step"]
    lesson.reveal(
        "A reading moves the evidence towards the state that explains it better",
        min(_RATIOS, key=lambda name: abs(math.log(_RATIOS[name]) - step)),
        f"A reading of {_ASKED} is **{math.exp(step):.1f} times** as common if abnormal.",
    )
    reading = lesson.control(
        st.slider,
        "The reading, in errors",
        "errors",
        min_value=_READINGS[1],
        max_value=_READINGS[-3],
        value=_ASKED,
    )
    chart = evidence_charts.distributions_and_steps(table, reading)
    lesson.chart(chart, "The two chances of a reading, and the step that it adds to the evidence")
    lesson.explain(
        _calculation(table.loc[reading]),
        "A ratio above 1 gives a step up, and a ratio below 1 a step down. The ratios of several "
        "readings multiply, so their logarithms simply add up. That sum is the evidence, or "
        "**log-likelihood ratio (LLR)**.",
    )
    lesson.formula(
        r"\text{step}=\log\frac{f_1(y)}{f_0(y)}=y\log\frac{\theta^1}{\theta^0}-(\theta^1-\theta^0)",
        "f₁(y) and f₀(y) are the Poisson chances of y errors when the mean is θ¹ (abnormal) and "
        "θ⁰ (normal). The logarithm is the natural one.",
        "exact",
    )
    lesson.code(
        scenario,
        "from scipy.stats import poisson\n"
        f"normal, abnormal = poisson.pmf({reading}, [{NORMAL_MEAN}, {ABNORMAL_MEAN}])\n"
        "print(100 * normal, 100 * abnormal, abnormal / normal)",
    )


def _calculation(row: pd.Series) -> str:
    abnormal, normal = (format_number(100 * row[name]) for name in ("p_abnormal", "p_normal"))
    ratio = f"{math.exp(row['step']):.2f}"
    return (
        f"**Divide the two chances** of reading {row['reading']:g}: {abnormal}% ÷ {normal}% = "
        f"{ratio}. This is the likelihood ratio.  \n"
        f"**Take its natural logarithm** to get the step: ln {ratio} = "
        f"**{evidence_charts.signed(row['step'])}**."
    )
