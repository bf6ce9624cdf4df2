"""The closed panels of Single test, which follow one component over every true mean.

In each, `alone` is a scenario of that component, and `own` is the `curve` of its own test.
"""

from dataclasses import replace

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, curve
from anomaly_core.common import format_number
from anomaly_core.sequential import TESTS
from anomaly_lab import glossary
from anomaly_lab.charts import sequential_test as charts
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.formatting import option_label
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page

_CHARTS = {"p_abnormal": 'Chance of the verdict "abnormal"', "expected_samples": "Test length"}


def every_test(page: Page, alone: Scenario, own: pd.DataFrame) -> None:
    """Offer the three tests' chance of an alarm and their length, against the true mean."""
    with lazy("The three tests compared, at every true mean", name="tests") as panel:
        if not panel.open:
            return
        (part,), thetas = alone.components, own["theta"].tolist()
        variants = {key: replace(alone, test=key) for key in TESTS}
        curves = {
            key: cached_with_progress(f"Following the {TESTS[key].label}", curve, variant, thetas)
            for key, variant in variants.items()
        }
        slowest = own.loc[own["expected_samples"].idxmax()]
        page.say(
            "**Your test is slowest at a true mean of "
            f"{format_number(slowest['theta'], 4)}**, where it "
            f"takes {format_number(slowest['expected_samples'])} readings on average."
        )
        for place, (field, name) in zip(st.columns(2), _CHARTS.items(), strict=True):
            with place:
                page.chart(charts.against_theta(curves, field, part, own), f"{name}, by test")
        for key, table in curves.items():
            about = glossary.tip(key) if key in glossary.TERMS else ""
            page.note(
                f"**{charts.name_of_test(key)}.** {about} "
                f"{option_label(str(variants[key].boundaries))} "
                f"boundaries; {' or '.join(table['method'].unique())}."
            )
        page.note(
            "Any bands are 95% intervals. The true error rates differ from test to test, so a "
            "quicker test may just be less reliable. To compare the SPRT and the SGLRT like with "
            "like, choose calibrated boundaries in the sidebar."
        )
        table = pd.concat(curves, names=["test"]).reset_index("test").reset_index(drop=True)
        page.table(table, "Curves")
        page.code(f"""
            for test in {[key for key in TESTS if key != alone.test]}:
                other = replace(scenario, test=test)
                print(test, lab.curve(other, thetas, component={part.name!r}).to_string())
        """)


def formula(page: Page, alone: Scenario, own: pd.DataFrame) -> None:
    """Offer the closed formula beside the calculated values."""
    with lazy("How good is the textbook's formula?", name="formula") as panel:
        if not panel.open:
            return
        (part,), is_wald = alone.components, alone.test == "sprt"
        source = "Wald's formula" if is_wald else "The paper's asymptote"
        edge = own.set_index("theta").loc[part.theta1]
        page.say(
            f"**{source} gives {format_number(edge['textbook_samples'])} readings at the abnormal "
            f"mean**; the true average is {format_number(edge['expected_samples'])}."
        )
        fields = list(_CHARTS) if is_wald else ["expected_samples"]
        for place, field in zip(st.columns(len(fields)), fields, strict=True):
            with place:
                chart = charts.against_formula(own, field, part, source)
                page.chart(chart, f"{_CHARTS[field]}, by formula")
        if is_wald:
            page.note(glossary.tip("wald", "overshoot"))
