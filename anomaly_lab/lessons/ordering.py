"""Lessons on the order of the tests."""

from dataclasses import replace
from itertools import permutations

import streamlit as st

from anomaly_core import Scenario, order_margins, plan, sweep
from anomaly_core.model import MODELS, components, figure_1, rules_disagree
from anomaly_lab.charts import base
from anomaly_lab.charts import lessons as charts
from anomaly_lab.charts.order import cost_bars
from anomaly_lab.formats import number, percent
from anomaly_lab.lessons.layout import Board
from anomaly_lab.shell.page import Page


def order(page: Page) -> None:
    board = Board(page, "The same tests cost far less in the right order")
    count = board.control(
        st.slider, "Components, K", min_value=2, max_value=30, value=10, help="How many to test."
    )
    scenario, policies = figure_1(count), ["index", "random", "worst"]
    result = plan(scenario)
    best, random, worst = costs = [result.cost(name).value for name in policies]
    board.explain(
        f"One probe works through {count} components. In any order that takes "
        f"{number(result.total_time.value)} steps on average, and gives the same verdicts.",
        "But an abnormal component keeps costing while it waits for its turn. The best order "
        f"costs **{number(best, 4)}**, which is {percent(result.saving, 0)} less than a random "
        f"one at {number(random, 4)}. The worst costs {number(worst / best, 2)} times the best.",
    )
    labels, colours = map(base.policy_label, policies), map(base.policy_colour, policies)
    board.chart(cost_bars(list(labels), costs, list(colours)))
    board.formula(
        r"E[\text{cost}]=\sum_k \pi_k c_k\Bigl(E[N_k\mid H_1]+\sum_{j\text{ before }k}E[N_j]\Bigr)",
        "If it is abnormal, component k pays for its own test and for every test before it.",
    )
    board.code(scenario, f"print([lab.plan(lesson).cost(name).value for name in {policies}])")


def index(page: Page) -> None:
    board = Board(page, "Swap two neighbours, and the index appears")
    ends = 1, 40  # an order's cost is linear in each c, so its two ends draw it
    cost = board.control(
        st.slider,
        "B's cost per step, c",
        min_value=ends[0],
        max_value=ends[1],
        value=15,
        help="A's cost stays at 10.",
    )
    parts = components(["A", "B"], cost=[10, cost], prior=0.5, theta0=10, theta1=[17, 14.5])
    scenario = Scenario(components=parts)
    result = plan(scenario)
    a, b = result.table().to_dict("records")
    row = order_margins(scenario).set_index("name").loc["B"]
    tie = row["cost_min" if result.order[0] == "B" else "cost_max"]
    board.explain(
        "Swapping two neighbours changes nobody else's wait. If A goes first, B waits "
        f"{number(a['index_samples'])} steps, at an expected cost of "
        f"**{number(b['prior'] * b['cost'] * a['index_samples'])}**. If B goes first, A waits "
        f"{number(b['index_samples'])} steps, at "
        f"**{number(a['prior'] * a['cost'] * b['index_samples'])}**.",
        "Divide both by the two lengths, and each side is about one component alone: its index, "
        f"π·c/E[N]. A has {number(a['index'])} and B has {number(b['index'])}, so "
        f"**{result.order[0]} goes first**. They tie when B costs {number(tie)}.",
    )
    lines = {
        first: sweep(replace(scenario, own_order=[first]), {("B", "cost"): ends}, policy="own")
        for first in ("A", "B")
    }
    board.chart(charts.two_orders(lines, cost))
    board.formula(
        r"\pi_B c_B\,E[N_A]\le\pi_A c_A\,E[N_B]\iff"
        r"\frac{\pi_A c_A}{E[N_A]}\ge\frac{\pi_B c_B}{E[N_B]}",
        "Any order that is not sorted by the index has two neighbours whose swap improves it.",
    )
    board.code(
        scenario,
        "plan = lab.plan(lesson)\n"
        'print(plan.table().to_string(), [plan.cost([first]).value for first in "AB"])',
    )


def exclusive(page: Page) -> None:
    board = Board(page, "With one culprit, only the time to clear the innocent counts")
    model = board.control(
        st.segmented_control,
        "Anomaly model",
        options=MODELS,
        default="exclusive",
        required=True,
        format_func=str.capitalize,
        help="Independent: each component may be abnormal. Exclusive: exactly one is.",
    )
    scenario = replace(rules_disagree(), model=model)
    result = plan(scenario)
    a, b, _ = result.table().to_dict("records")
    rules = {"independent": "π·c/E[N]", "exclusive": "π·c/E[N|H0]"}
    chosen = {tuple(plan(replace(scenario, model=m)).order): rule for m, rule in rules.items()}
    board.explain(
        "If exactly one component is abnormal, all that are tested before it are normal. So a "
        "component holds up the culprit by its length when normal, E[N|H0].",
        f"A is cleared in {number(a['expected_samples_normal'], 2)} observations but convicted in "
        f"{number(a['expected_samples_abnormal'], 2)}; for B it is "
        f"{number(b['expected_samples_normal'], 2)} and "
        f"{number(b['expected_samples_abnormal'], 2)}. "
        f"In the {model} model the best order is **{', '.join(result.order)}**, at "
        f"{number(result.expected_cost, 4)}. The other model's rule costs "
        f"{number(result.cost('other_rule').value, 4)}.",
    )
    orders = list(permutations(scenario.names))
    labels = [f"{chosen[o]}: {' '.join(o)}" if o in chosen else " ".join(o) for o in orders]
    colours = [
        base.INDEX if list(o) == result.order else base.faded(base.GREY, 0.55) for o in orders
    ]
    board.chart(cost_bars(labels, [result.cost(o).value for o in orders], colours))
    board.formula(
        r"E[\text{cost}]=\sum_k \pi_k c_k\Bigl(E[N_k\mid H_1]"
        r"+\sum_{j\text{ before }k}E[N_j\mid H_0]\Bigr)",
        "The swap of the last lesson now gives the index π·c/E[N|H0].",
    )
    board.code(scenario, f"print([lab.plan(lesson).cost(order).value for order in {orders}])")
