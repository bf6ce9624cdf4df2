"""The end of the beginner's path: the whole method in four steps."""

import math

import streamlit as st

from anomaly_core import plan, trace
from anomaly_core.analysis import reading_evidence
from anomaly_core.common import format_number, format_percent
from anomaly_core.search import tracks_of
from anomaly_lab.views.lessons.evidence_charts import signed
from anomaly_lab.views.lessons.examples import ERROR_LIMIT, one_service, small_shop
from anomaly_lab.views.lessons.layout import LessonLayout
from anomaly_lab.views.lessons.money import dollars


def teach(lesson: LessonLayout) -> None:
    """Restate each lesson of the path in a sentence, with the numbers that it used."""
    lesson.revealed = True
    lesson.begin(
        "Recap: test until the evidence is enough, and take the highest index first",
        "That is the whole method. The other pages say **component** for a service, because it "
        "works just as well for sensors, links or machines.",
    )
    service, shop = one_service(), plan(small_shop())
    high, low = reading_evidence(service, [15, 7]).itertuples()
    path = tracks_of(trace(service))[0].path
    upper, lower = path.upper[0], path.lower[0]
    length = plan(service).table()["expected_samples_abnormal"].iloc[0]
    steps = {
        "1. Each reading adds a step to the evidence": (
            "The step is ln(chance if abnormal ÷ chance if normal). In our example a reading of "
            f"{high.reading:g} adds {signed(high.step)}, and a reading of {low.reading:g} adds "
            f"{signed(low.step)}. The sum is the log-likelihood ratio (LLR)."
        ),
        "2. A test stops when the evidence reaches a boundary": (
            f"To be wrong at most {format_percent(ERROR_LIMIT, 0)} of the time, it waits until the "
            f"readings are {math.exp(upper):.0f} times likelier in one state: at "
            f"{signed(upper)} for abnormal, or {signed(lower)} for normal. This is "
            "the SPRT."
        ),
        "3. Waiting costs money": (
            "An abnormal service costs money during its own test, and during every test before it. "
            "So short tests matter, and so does their order. The first lesson's test took "
            f"{format_number(length)} readings on average, if abnormal."
        ),
        "4. The highest index goes first": (
            "The index is chance × cost ÷ test length. No other order costs less on average. In "
            f"the small shop the index order costs {dollars(shop.expected_cost)}, and a random "
            f"order {dollars(shop.random_order_cost)}."
        ),
    }
    with lesson.wide:
        places = [*st.columns(2, border=True), *st.columns(2, border=True)]
        for place, (title, text) in zip(places, steps.items(), strict=True):
            with place:
                lesson.page.say(f"**{title}.**  \n{text}")
    lesson.code(shop.scenario, "print(lab.plan(lesson).expected_cost)")
