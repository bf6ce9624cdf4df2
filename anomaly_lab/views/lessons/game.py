"""The learner orders five servers, and sees that order played out against the index order."""

from dataclasses import replace

import numpy as np
import streamlit as st

from anomaly_core import Scenario, plan, simulate
from anomaly_core.analysis import Plan, best_swap
from anomaly_core.common import format_percent
from anomaly_core.model import components
from anomaly_core.search import play_out, tracks_of
from anomaly_lab.charts import base
from anomaly_lab.components import presenter
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.state.session import MAX_SEED
from anomaly_lab.state.view import Linked, one_of, several
from anomaly_lab.views.lessons import bar_table, charts
from anomaly_lab.views.lessons.layout import LessonLayout, dollars
from anomaly_lab.views.lessons.ordering import SIMPLE_RULES

_NAMES = ["mail", "web", "files", "login", "backup"]
_RIVALS = "own", "index"
_MANY_NIGHTS = 2_000


def deal(seed: int) -> Scenario:
    """Shuffled until no simple rule comes close to the index, so that it is a puzzle."""
    rng = np.random.default_rng(seed)
    columns: dict[str, list[float]] = {
        "cost": [10, 20, 40, 60, 100],
        "prior": [0.1, 0.2, 0.4, 0.6, 0.8],
        "theta1": [12.5, 13, 14, 16, 20],
    }
    while True:
        shuffled = {field: rng.permutation(values) for field, values in columns.items()}
        result = plan(Scenario(components=components(_NAMES, theta0=10, **shuffled)))
        if all(result.cost(rule).value > 1.1 * result.expected_cost for rule in SIMPLE_RULES):
            return result.scenario


def play(board: LessonLayout) -> None:
    """The deal starts from the seed, so a class that shares a link shares the puzzle."""
    dealt = Linked("deal", board.page.seed, valid=lambda seed: 0 <= seed <= MAX_SEED)
    order = Linked(
        "order",
        [],
        codec=several(one_of(_NAMES)),
        valid=lambda names: len(set(names)) == len(names),
    )
    scenario = replace(deal(dealt.value), own_order=order.value)
    result, board.revealed = plan(scenario), len(order.value) == len(_NAMES)

    def deal_again() -> None:
        dealt.set((dealt.value + 1) % (MAX_SEED + 1))
        order.set([])

    board.code(scenario, 'plan = lab.plan(lesson)\nprint(plan.cost("own"), plan.expected_cost)')
    story = "Press the servers in the order in which you would check them. A second press undoes."
    if board.revealed:
        _judge(board, result, order)
    else:
        board.begin("Your turn: put five servers in order", story)
    with board.exhibit:
        table = result.table().set_index("name", drop=False)
        rows = table.loc[order.value] if board.revealed else table
        bar_table.show(board.page, rows[bar_table.BASICS + ["index"] * board.revealed], "Server")
    if board.revealed:
        board.back("Start again", order.set, [])
        _play_out(board, result, dealt.value)
    else:
        _pick(board, order)
    with board.moves:
        st.button("New servers", on_click=deal_again, type="tertiary")


def _pick(board: LessonLayout, order: Linked) -> None:
    chosen: list[str] = order.value

    def press(name: str) -> None:
        now = order.value
        order.set([other for other in now if other != name] if name in now else [*now, name])

    with board.talk, st.container(border=True, key="prediction"):
        st.markdown("**Your prediction.** Which order loses least, on average?")
        with st.container(horizontal=True, gap="xsmall"):
            for name in _NAMES:
                # Never disabled, which would take the keyboard's focus away.
                st.button(
                    f"{chosen.index(name) + 1} · {name}" if name in chosen else name,
                    key=f"pick {name}",
                    on_click=press,
                    args=(name,),
                    type="primary" if name in chosen else "secondary",
                )
        board.page.say(f"Your order: **{', '.join(chosen) or 'none yet'}**")
    rest = [name for name in _NAMES if name not in chosen]
    board.forward("Take the rest as listed", order.set, chosen + rest)


def _judge(board: LessonLayout, result: Plan, order: Linked) -> None:
    cost, swap = result.cost("own").value, best_swap(result, order.value)
    average = (
        f"On average your order loses **{dollars(cost)}**, the index order "
        f"**{dollars(result.expected_cost)}**, and random {dollars(result.random_order_cost)}."
    )
    if swap is None:
        board.begin("You found the index order: no other loses less on average", average)
        board.explain(
            "The index falls down your list, so no swap can help. That is the whole method: "
            "**check each until the evidence is enough, and take the highest index first.**"
        )
        return
    first, second, gain = swap
    excess = format_percent(cost / result.expected_cost - 1, 0)
    board.begin(f"Your order loses {excess} more than the best one, on average", average)
    board.explain(
        "In the best order the index falls from top to bottom. Swapping "
        f"**{first}** and **{second}** would help most: it saves {dollars(gain)}."
    )
    swapped = [{first: second, second: first}.get(name, name) for name in order.value]
    with board.talk:
        st.button("Make that swap", on_click=order.set, args=(swapped,))


def _play_out(board: LessonLayout, result: Plan, dealt: int) -> None:
    scenario, method = result.scenario, result.cost().method
    night = Linked("night", 1, valid=lambda count: 1 <= count <= MAX_SEED)
    seed = dealt + night.value
    runs = {policy: play_out(scenario, seed=seed, policy=policy) for policy in _RIVALS}
    faulty = [track.name for track in tracks_of(runs["own"]) if track.abnormal]
    many = cached_for_user("game", simulate, scenario, runs=_MANY_NIGHTS, policies=_RIVALS)
    wins, ties = many.table().iloc[1][["first_wins", "ties"]]
    said = f"**Night {night.value:,}.** The hidden faults: {', '.join(faulty) or 'none'}."
    if ties < 1:
        said += (
            f" One night can be luck: of {_MANY_NIGHTS:,}, you win {format_percent(wins, 0)}, tie "
            f"{format_percent(ties, 0)} and lose {format_percent(1 - wins - ties, 0)}."
        )
        if wins > 1 - wins - ties:
            said += " But your losses are larger than your wins."
    with board.foot, st.container(key="night", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            board.page.say(said)
            st.button("Another night", on_click=night.set, args=(night.value + 1,))
        with st.container(key=f"unfolding {seed} {' '.join(scenario.own_order)}"):
            for place, (policy, run) in zip(st.columns(2), runs.items(), strict=True):
                with place:
                    label = base.policy_label(policy)
                    board.page.chart(charts.night(run, label), f"{label}, played out")
    if not presenter.active():
        board.page.note(
            f"Both orders meet the same faults and readings. The averages are {method}; the shares "
            "of nights come from a simulation."
        )
    board.page.code(
        f"for policy in {_RIVALS}:\n    print(lab.trace(lesson, seed={seed}, policy=policy).cost)"
    )
