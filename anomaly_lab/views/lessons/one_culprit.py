"""The lesson on the exclusive model, in which exactly one service is abnormal."""

from dataclasses import replace
from itertools import permutations

import pandas as pd
import streamlit as st

from anomaly_core import plan
from anomaly_core.analysis import Plan
from anomaly_core.model import MODELS, rules_disagree
from anomaly_lab import glossary
from anomaly_lab.charts import base
from anomaly_lab.views.lessons import bar_table
from anomaly_lab.views.lessons.layout import LessonLayout
from anomaly_lab.views.lessons.money import dollars

_FACTS = ["name", "prior", "cost", "expected_samples_normal", "expected_samples_abnormal"]


def teach(lesson: LessonLayout) -> None:
    """Show how one culprit changes the index, and the time that stopping at it saves."""
    plans = {model: plan(replace(rules_disagree(), model=model)) for model in MODELS}
    story = (
        "The test of A is short if A is normal, and long if it is abnormal. For B it is the "
        "reverse. If any number of the three services may be abnormal, the best order is "
        f"{', '.join(plans['independent'].order)}."
    )
    choices = {name: f"Service {name}" for name in rules_disagree().names}
    heading = "Does it matter that there is exactly one culprit?"
    question = "Now we learn that exactly one is abnormal. Which should we test first?"
    if not lesson.predict(heading, story, question, choices, plans["exclusive"].table()[_FACTS]):
        return

    best = plans["exclusive"].best_order()
    lesson.reveal(
        "With one culprit, the index divides by the test length if normal",
        best[0],
        f"With one culprit the best order is **{', '.join(best)}**.",
    )
    model = lesson.control(
        st.segmented_control,
        "How many may be abnormal",
        "faults",
        options=MODELS,
        default="exclusive",
        required=True,
        format_func={"independent": "Any number", "exclusive": "Exactly one"}.get,
        help=glossary.tip(*MODELS),
    )
    result = plans[model]
    orders = list(permutations(result.scenario.names))
    table = pd.DataFrame({"name": map(", ".join, orders)})
    table["expected_cost"] = [result.cost(names).value for names in orders]
    with lesson.exhibit, st.container(key="compact"):
        bar_table.show(lesson.page, table, "Order", {", ".join(result.order): base.INDEX})
    lesson.explain(
        "With one culprit, every service that we test before it is normal. So the culprit waits "
        "only for tests of normal services, and the index uses their length."
    )
    if model == "exclusive":
        _stop_when_found(lesson, result)
    else:
        lesson.explain(
            f"If any number may be abnormal, {', '.join(result.order)} costs "
            f"**{dollars(result.expected_cost)}**, and the order for one culprit would cost "
            f"{dollars(result.cost('other_rule').value)}. We must then test every service, because "
            "finding one says nothing about the others."
        )
    lesson.formula(
        r"E[\text{cost}]=\sum_k \pi_k c_k\Bigl(E[N_k\mid H_1]"
        r"+\sum_{j\text{ before }k}E[N_j\mid H_0]\Bigr)",
        "This is the cost when every service is tested. H0 means normal, and H1 abnormal. Swapping "
        "two neighbours now gives the index π·c/E[N|H0].",
        result.cost().method,
    )
    lesson.code(result.scenario, f"print([lab.plan(lesson).cost(o).value for o in {orders}])")


def _stop_when_found(lesson: LessonLayout, every: Plan) -> None:
    """Compare testing every service with ending the search at the culprit, in the same order."""
    found = plan(replace(every.scenario, stop="found"))
    table = pd.DataFrame(
        {
            "name": name,
            "duration": result.total_time.value,
            "expected_cost": result.expected_cost,
            "error_probability": result.error_probability,
        }
        for name, result in (("Test every service", every), ("Stop when found", found))
    )
    with lesson.exhibit:
        bar_table.show(lesson.page, table, "When to stop", {"Stop when found": base.INDEX})
    before, after = table["duration"].round(1)  # as shown, so that the difference adds up
    lesson.explain(
        "And why go on once we have the culprit? **Stop when found** ends the search at the first "
        "abnormal verdict, or when only one service is left. That takes "
        f"{after:.1f} minutes on average instead of {before:.1f}, so it **saves "
        f"{before - after:.1f} minutes**. The cost changes less, because the culprit stops costing "
        "money at its verdict either way."
    )
    lesson.code(
        every.scenario,
        'for stop in "all", "found":\n    print(lab.plan(replace(lesson, stop=stop)).total_time)',
    )
