"""Lessons on the order of the tests."""

from dataclasses import replace
from itertools import permutations

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, order_margins, plan, preset
from anomaly_core.analysis import expected_waits
from anomaly_core.common import format_percent
from anomaly_core.model import MODELS, components, rules_disagree
from anomaly_lab import glossary
from anomaly_lab.charts import base
from anomaly_lab.views.lessons import bar_table, charts
from anomaly_lab.views.lessons.layout import LessonLayout, dollars

SIMPLE_RULES = "highest_prior", "highest_cost", "shortest_test"
_CACHE_COST = 25


def order(board: LessonLayout) -> None:
    scenario = preset("shop")
    result = plan(scenario)
    story = (
        f"Any of a shop's {len(scenario.components)} services may be faulty, and a faulty one "
        "loses money every minute until its check is done. We can check only **one at a time**."
    )
    choices = {rule: base.policy_label(rule) for rule in SIMPLE_RULES} | {
        "same": "All lose the same"
    }
    if not board.predict("Which of these rules loses least, on average?", choices):
        board.begin("Where would you look first?", story)
        with board.exhibit:
            bar_table.show(board.page, result.table()[bar_table.BASICS], "Service")
        return

    costs = pd.Series({name: result.cost(name).value for name in (*SIMPLE_RULES, "index")})
    naive = costs.drop("index")
    best = str(naive.idxmin())
    board.begin("Each simple rule misses something: the best order weighs all three", story)
    board.mark(
        best if naive.max() > naive.min() else "same",
        f"**{choices[best]}** is the best of the three, yet it loses "
        f"{format_percent(costs[best] / costs['index'] - 1, 0)} more than the best order.",
    )
    shown = board.control(
        st.segmented_control,
        "Show the losses of",
        "rule",
        options=list(costs.index),
        default=best,
        required=True,
        format_func=lambda name: base.policy_label(name).removesuffix(" first"),
        label_visibility="collapsed",
        wrap=True,
    )
    chart = charts.losses(expected_waits(result, shown), shown, expected_waits(result))
    board.chart(chart, f"{base.policy_label(shown)}: what each service loses until its verdict")
    with board.talk:
        ranked = costs.sort_values().rename(base.policy_label).rename_axis("name")
        marked = {base.policy_label(name): base.policy_colour(name) for name in (shown, "index")}
        bar_table.show(board.page, ranked.reset_index(name="expected_cost"), "Rule", marked)
    board.explain(
        "Each stripe is a service: as thick as its chance times its loss per minute, and as long "
        "as its wait for a verdict. So **the area is the money lost**. The next lesson finds the "
        "order with the least."
    )
    board.formula(
        r"E[\text{cost}]=\sum_k \pi_k c_k\Bigl(E[N_k\mid H_1]+\sum_{j\text{ before }k}E[N_j]\Bigr)",
        "With chance π, service k is faulty (H₁). It then loses c a minute during its own test, "
        "and during every test before it. E[N] is a test's average length.",
        result.cost().method,
    )
    board.code(scenario, f"print([lab.plan(lesson).cost(p).value for p in {list(costs.index)}])")


def _two_services(cache_cost: float) -> Scenario:
    columns = {"cost": [40, cache_cost], "prior": [0.5, 0.4], "theta0": [2, 8], "theta1": [3, 12]}
    return Scenario(components=components(["database", "cache"], **columns))


def index(board: LessonLayout) -> None:
    story = (
        "Take just two services. The **database** is likelier to be faulty, and costlier if it is. "
        "The **cache** is quicker to check."
    )
    asked = plan(_two_services(_CACHE_COST))
    choices = {name: f"The {name}" for name in asked.scenario.names}
    if not board.predict("Which should we check first, to lose least on average?", choices):
        board.begin("Which of two goes first?", story)
        with board.exhibit:
            bar_table.show(board.page, asked.table()[bar_table.BASICS], "Service")
        return

    board.begin("The index is chance × cost ÷ time to check, and the highest goes first", story)
    first, second = asked.best_order()
    board.mark(
        first,
        f"With the **{first}** first we lose {dollars(asked.cost([first]).value)}, and with the "
        f"{second} first {dollars(asked.cost([second]).value)}.",
    )
    cost = board.control(
        st.slider,
        "The cache's loss per minute: lower it until the order flips",
        "cache",
        min_value=1,
        max_value=40,
        value=_CACHE_COST,
        format="$%d",
        help=glossary.tip("cost"),
    )
    scenario = _two_services(cost)
    result = plan(scenario)
    waits = [expected_waits(result, [name]) for name in scenario.names]
    board.chart(charts.swap(waits), "What is lost with each of the two services first")
    margins = order_margins(scenario).set_index("name").loc["cache"]
    tie = margins["cost_min" if result.order[0] == "cache" else "cost_max"]
    board.explain(
        "The grey losses are the same either way. Only the orange one differs: **one's chance × "
        "cost, times the other's time**. Divide both by the two times, and each service has a "
        "number of its own:",
        "  \n".join(
            f"{row['name']}: {format_percent(row['prior'], 0)} × {dollars(row['cost'])} ÷ "
            f"{row['index_samples']:.1f} min = **{row['index']:.2f}**"
            + " ← first"
            * (row["rank"] == 1)
            for row in result.table().to_dict("records")
        ),
        f"They tie when the cache costs {dollars(tie)}. The same holds for any two neighbours in a "
        "longer list, so sorting by the index is best.",
    )
    board.formula(
        r"\pi_B c_B\,E[N_A]\le\pi_A c_A\,E[N_B]\iff"
        r"\frac{\pi_A c_A}{E[N_A]}\ge\frac{\pi_B c_B}{E[N_B]}",
        "π is the chance of a fault, c its cost per step and E[N] the test's average length. Any "
        "order that is not sorted by the index has two neighbours whose swap improves it.",
        result.cost().method,
    )
    board.code(
        scenario,
        "plan = lab.plan(lesson)\n"
        "print(plan.table().to_string(), [plan.cost([first]).value for first in lesson.names])",
    )


def exclusive(board: LessonLayout) -> None:
    plans = {model: plan(replace(rules_disagree(), model=model)) for model in MODELS}
    story = (
        "A is quick to **clear** when it is normal, but slow to **convict** when it is faulty. "
        "B is the reverse. If any number of the three may be faulty, the best order is "
        f"{', '.join(plans['independent'].order)}."
    )
    choices = {name: f"Service {name}" for name in rules_disagree().names}
    question = "Now we learn that exactly one is faulty. Which should we check first?"
    if not board.predict(question, choices):
        board.begin("Does it matter that there is exactly one culprit?", story)
        fields = ["name", "prior", "cost", "expected_samples_normal", "expected_samples_abnormal"]
        with board.exhibit:
            bar_table.show(board.page, plans["exclusive"].table()[fields], "Service")
        return

    board.begin("With one culprit, only the time to clear the innocent counts", story)
    best = plans["exclusive"].best_order()
    board.mark(best[0], f"With one culprit the best order is **{', '.join(best)}**.")
    model = board.control(
        st.segmented_control,
        "How many may be faulty",
        "faults",
        options=MODELS,
        default="exclusive",
        required=True,
        format_func={"independent": "Any number", "exclusive": "Exactly one"}.get,
        help=glossary.tip(*MODELS),
    )
    result = plans[model]
    board.explain(
        "Whatever we check before the one culprit is normal. So a service holds the culprit up by "
        "its time to clear, and the index divides by that time alone.",
        f"With {'exactly one fault' if model == 'exclusive' else 'any number of faults'}, "
        f"{', '.join(result.order)} loses **{dollars(result.expected_cost)}**. The other case's "
        f"order would lose {dollars(result.cost('other_rule').value)}.",
    )
    orders = list(permutations(result.scenario.names))
    table = pd.DataFrame({"name": map(", ".join, orders)})
    table["expected_cost"] = [result.cost(names).value for names in orders]
    with board.exhibit:
        bar_table.show(board.page, table, "Order", {", ".join(result.order): base.INDEX})
    board.formula(
        r"E[\text{cost}]=\sum_k \pi_k c_k\Bigl(E[N_k\mid H_1]"
        r"+\sum_{j\text{ before }k}E[N_j\mid H_0]\Bigr)",
        "H₀ is normal and H₁ faulty. Swapping two neighbours now gives the index π·c/E[N|H0].",
        result.cost().method,
    )
    board.code(result.scenario, f"print([lab.plan(lesson).cost(o).value for o in {orders}])")
