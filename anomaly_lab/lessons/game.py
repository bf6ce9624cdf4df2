"""The learner orders five components, and is shown the optimum and the best swap."""

import numpy as np
import streamlit as st

from anomaly_core import Scenario, plan
from anomaly_core.analysis import Plan, best_swap
from anomaly_core.model import components
from anomaly_lab.charts import base
from anomaly_lab.charts.order import cost_bars
from anomaly_lab.formats import number, percent
from anomaly_lab.lessons.layout import Board
from anomaly_lab.shell.page import Page

_NAMES = ["mail", "web", "files", "login", "backup"]


def deal(seed: int) -> Scenario:
    rng = np.random.default_rng(seed)
    columns: dict[str, list[float]] = {
        "cost": [10, 20, 40, 60, 100],
        "prior": [0.1, 0.2, 0.4, 0.6, 0.8],
        "theta1": [12.5, 13, 14, 16, 20],
    }
    shuffled = {field: rng.permutation(values) for field, values in columns.items()}
    return Scenario(components=components(_NAMES, theta0=10, **shuffled))


def play(page: Page) -> None:
    """The deal follows the seed, so a class that shares a link shares the puzzle."""
    board, scenario = Board(page, "Your turn: put five servers in order"), deal(page.seed)
    result = plan(scenario)
    if st.session_state.get("game", (None,))[0] != page.seed:
        st.session_state["game"] = page.seed, []
    order: list[str] = st.session_state["game"][1]
    finished = len(order) == len(_NAMES)

    def pick(name: str) -> None:
        (order.remove if name in order else order.append)(name)

    with board.left:
        page.say("Press the servers in the order in which you would test them, or again to undo.")
        with st.container(horizontal=True, gap="xsmall"):
            for name in _NAMES:
                # Never disabled, which would take the keyboard's focus away.
                place = f" #{order.index(name) + 1}" if name in order else ""
                st.button(name + place, key=f"pick {name}", on_click=pick, args=(name,))
        page.say(f"Your order: **{', '.join(order) or 'none yet'}**")
        if finished:
            _judge(page, result, order)
        with st.container(horizontal=True):
            st.button("Start again", on_click=order.clear, disabled=not order)
            st.button("New servers", on_click=page.state.set_seed, args=(page.seed + 1,))
    with board.right:
        shown = ["name", "prior", "cost", "index_samples", *["index"] * finished]
        page.table(result.table()[shown], "Servers", {"index_samples": "E[N]", "cost": "Cost c"})
        if finished:
            costs = [result.cost(order).value, result.expected_cost, result.random_order_cost]
            colours = [base.policy_colour(name) for name in ("own", "index", "random")]
            page.chart(cost_bars(["Yours", "Optimum", "Random"], costs, colours), "Your score")
    board.code(scenario, f"plan = lab.plan(lesson)\nprint(plan.cost({order}), plan.expected_cost)")


def _judge(page: Page, result: Plan, order: list[str]) -> None:
    cost, swap = result.cost(order).value, best_swap(result, order)
    if swap is None:
        page.say(f"**That is the optimum**, at {number(cost, 4)}. No other order costs less.")
        return
    first, second, gain = swap

    def exchange() -> None:
        i, j = order.index(first), order.index(second)
        order[i], order[j] = second, first

    page.say(
        f"It costs **{number(cost, 4)}**, which is {percent(cost / result.expected_cost - 1)} "
        f"above the optimum. Swapping **{first}** and **{second}** would help most: it saves "
        f"{number(gain)}."
    )
    st.button("Make that swap", on_click=exchange, type="primary")
