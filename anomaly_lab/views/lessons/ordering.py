"""The two lessons on the order of the tests: the simple rules, and the index."""

import pandas as pd
import streamlit as st

from anomaly_core import order_margins, plan
from anomaly_core.analysis import Plan, expected_waits
from anomaly_core.common import format_percent
from anomaly_lab import glossary
from anomaly_lab.charts import base
from anomaly_lab.markup import literal
from anomaly_lab.views.lessons import bar_table, order_charts
from anomaly_lab.views.lessons.examples import EQUAL_LENGTHS, small_shop, two_services
from anomaly_lab.views.lessons.layout import LessonLayout
from anomaly_lab.views.lessons.money import dollars, plain_dollars

SIMPLE_RULES = "highest_prior", "highest_cost", "shortest_test"
_CACHE_COST = 25


def teach_order(lesson: LessonLayout) -> None:
    """Compare the simple rules with the index order, with each cost drawn as an area."""
    scenario = small_shop()
    result = plan(scenario)
    story = (
        f"Any of a small shop's {len(scenario.components)} services may be abnormal, and an "
        "abnormal one costs money every minute until its test ends. We have one **probe**, so we "
        "can test only one service at a time."
    )
    choices = {rule: base.policy_label(rule) for rule in SIMPLE_RULES}
    choices["same"] = "All cost the same"
    question = "Which of these rules costs least, on average?"
    facts = result.table()[bar_table.BASICS]
    if not lesson.predict("Where would you look first?", story, question, choices, facts):
        return

    costs = pd.Series({name: result.cost(name).value for name in (*SIMPLE_RULES, "index")})
    simple = costs.drop("index")
    best = str(simple.idxmin())
    lesson.reveal(
        "The best order weighs all three: the chance, the cost and the test length",
        best if simple.max() > simple.min() else "same",
        f"The best simple rule still costs {format_percent(costs[best] / costs['index'] - 1, 0)} "
        "more than the **index order**, which the next lesson explains.",
    )
    shown = lesson.control(
        st.segmented_control,
        "Show the costs of",
        "rule",
        options=list(costs.index),
        default=best,
        required=True,
        format_func=lambda name: base.policy_label(name).removesuffix(" first"),
        label_visibility="collapsed",
        wrap=True,
    )
    waits = expected_waits(result, shown)
    rates = {row["name"]: _rate(row) for _, row in facts.iterrows()}
    chart = order_charts.costs_as_areas(waits, shown, rates)
    lesson.chart(chart, f"{base.policy_label(shown)}: the cost of each service until its verdict")
    with lesson.talk:
        ranked = costs.sort_values().rename(base.policy_label).rename_axis("name")
        colours = {base.policy_label(name): base.policy_colour(name) for name in (shown, "index")}
        bar_table.show(lesson.page, ranked.reset_index(name="expected_cost"), "Rule", colours)
    lesson.explain(
        "Each rectangle is a service. Its height is its chance times its cost per minute. Its "
        "length is its own test plus all the tests before it. So **the area is the expected cost**."
    )
    lesson.formula(
        r"E[\text{cost}]=\sum_k \pi_k c_k\Bigl(E[N_k\mid H_1]+\sum_{j\text{ before }k}E[N_j]\Bigr)",
        "With chance π, service k is abnormal (H1). It then costs c a minute during its own test, "
        f"and during every test before it. E[N] is a test's average length. {EQUAL_LENGTHS}",
        result.cost().method,
    )
    lesson.code(scenario, f"print([lab.plan(lesson).cost(p).value for p in {list(costs.index)}])")


def teach_index(lesson: LessonLayout) -> None:
    """Derive the index by exchanging two services."""
    story = (
        "Take just two services. The **database** is likelier to be abnormal, and costs more if it "
        "is. The **cache** is quicker to test."
    )
    asked = plan(two_services(_CACHE_COST))
    choices = {name: f"The {name}" for name in asked.scenario.names}
    question = "Which should we test first, for the lowest cost on average?"
    facts = asked.table()[bar_table.BASICS]
    if not lesson.predict("Which of two goes first?", story, question, choices, facts):
        return

    first, second = asked.best_order()
    lesson.reveal(
        "The index is chance × cost ÷ test length, and the highest goes first",
        first,
        f"Testing the {first} first costs **{dollars(asked.cost([first]).value)}**, and the "
        f"{second} first {dollars(asked.cost([second]).value)}.",
    )
    cost = lesson.control(
        st.slider,
        "The cache's cost per minute: lower it until the order changes",
        "cache",
        min_value=1,
        max_value=40,
        value=_CACHE_COST,
        format="$%d",
        help=glossary.tip("cost"),
    )
    scenario = two_services(cost)
    result = plan(scenario)
    waits = [expected_waits(result, [name]) for name in scenario.names]
    lesson.chart(order_charts.exchange(waits), "The costs with each of the two services first")
    margins = order_margins(scenario).set_index("name").loc["cache"]
    tie = margins["cost_min" if result.order[0] == "cache" else "cost_max"]
    lesson.explain(
        "The grey areas are the same in both orders. Only the orange one differs: the cost of the "
        "service that waits. It is smaller when we begin with the higher **index**, which is the "
        "expected cost per minute divided by the test's length:",
        _index_calculations(result),
        "In a longer list, swapping two neighbours changes only their own waiting. So sorting by "
        f"the index is best. (These two tie if the cache costs {dollars(tie)} a minute.)",
    )
    lesson.formula(
        r"\pi_B c_B\,E[N_A]\le\pi_A c_A\,E[N_B]\iff"
        r"\frac{\pi_A c_A}{E[N_A]}\ge\frac{\pi_B c_B}{E[N_B]}",
        "π is the chance of being abnormal, c the cost per minute and E[N] the test's average "
        "length. On the left are the two orange areas. Dividing both by E[N_A]·E[N_B] gives the "
        f"two indices. {EQUAL_LENGTHS}",
        result.cost().method,
    )
    lesson.code(
        scenario,
        "plan = lab.plan(lesson)\n"
        "print(plan.table().to_string(), [plan.cost([first]).value for first in lesson.names])",
    )


def _rate(row: pd.Series) -> str:
    return f"{format_percent(row['prior'], 0)} × {plain_dollars(row['cost'])}"


def _index_calculations(result: Plan) -> str:
    return "  \n".join(
        f"{row['name']}: {literal(_rate(row))} ÷ {row['index_samples']:.0f} min = "
        f"**{row['index']:.2f}**"
        f"{' ← first' if row['rank'] == 1 else ''}"
        for _, row in result.table().iterrows()
    )
