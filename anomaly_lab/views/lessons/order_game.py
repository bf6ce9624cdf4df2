"""The game's first round: the player orders five services, and is compared with the index order."""

from dataclasses import replace
from functools import lru_cache
from itertools import permutations

import numpy as np
import streamlit as st

from anomaly_core import Scenario, plan, simulate
from anomaly_core.analysis import Plan, best_swap
from anomaly_core.common import format_count, format_percent
from anomaly_core.model import components
from anomaly_core.search import play_out, tracks_of
from anomaly_lab.charts import base
from anomaly_lab.classroom.poll import Question, Solution
from anomaly_lab.components import presenter
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.state.session import MAX_SEED
from anomaly_lab.state.view import Linked, one_of, several
from anomaly_lab.views.lessons import answers, bar_table, order_charts
from anomaly_lab.views.lessons.in_class.charts import class_costs
from anomaly_lab.views.lessons.layout import LessonLayout
from anomaly_lab.views.lessons.money import dollars
from anomaly_lab.views.lessons.ordering import SIMPLE_RULES

_NAMES = ["mail", "web", "files", "login", "backup"]
_POLICIES = "own", "index"
_MANY_RUNS = 2_000
_LENGTHS = (
    "A test length here is E[N], the average over both states. An abnormal service's own test "
    "takes E[N|H1], which differs a little, and the costs allow for that."
)


@lru_cache(maxsize=32)
def deal(seed: int) -> Scenario:
    """Return five random services on which no simple rule comes close to the index order."""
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


def play(lesson: LessonLayout) -> None:
    """Draw the game. The services follow from the seed, so a shared link gives the same ones."""
    dealt = Linked("deal", lesson.page.seed, valid=lambda seed: 0 <= seed <= MAX_SEED)
    order = Linked(
        "order",
        [],
        codec=several(one_of(_NAMES)),
        valid=lambda names: len(set(names)) == len(names),
    )
    result = plan(replace(deal(dealt.value), own_order=order.value))
    question = Question(
        f"{lesson.slug} {dealt.value}",
        "Your turn: put five services in order",
        "Press the services in the order in which you would test them. Press one again to take it "
        "back.",
        "Which order costs least, on average?",
        {name: name for name in _NAMES},
        result.table()[bar_table.BASICS],
        asks_for_order=True,
    )

    def deal_again() -> None:
        dealt.set((dealt.value + 1) % (MAX_SEED + 1))
        order.set([])
        if lesson.lecturer:
            lesson.guess.set(lesson.guess.default)

    if lesson.lecturer:
        _play_with_class(lesson, question, result)
    elif len(order.value) < len(_NAMES):
        _pick(lesson, question, order)
    else:
        lesson.revealed = True
        _judge(lesson, result, order)
        _play_out(lesson, result, dealt.value)
    with lesson.moves:
        st.button("New services", on_click=deal_again, type="tertiary")
    lesson.code(
        result.scenario, 'plan = lab.plan(lesson)\nprint(plan.cost("own"), plan.expected_cost)'
    )


def _pick(lesson: LessonLayout, question: Question, order: Linked) -> None:
    chosen = tuple(order.value)
    lesson.begin(question.heading, question.story)
    with lesson.exhibit:
        bar_table.show(lesson.page, question.facts)
    with lesson.talk, answers.prediction_box(question):
        answers.order_buttons(
            question, chosen, lambda name: order.set(list(answers.toggled(order.value, name)))
        )
        lesson.page.say(f"Your order: **{', '.join(chosen) or 'none yet'}**")
    rest = [name for name in _NAMES if name not in chosen]
    lesson.forward("Finish in the table's order", order.set, [*chosen, *rest])


def _judge(lesson: LessonLayout, result: Plan, order: Linked) -> None:
    cost, swap = result.cost("own").value, best_swap(result, order.value)
    averages = (
        f"On average your order costs **{dollars(cost)}**, the index order "
        f"**{dollars(result.expected_cost)}**, and a random order "
        f"{dollars(result.random_order_cost)}."
    )
    with lesson.exhibit:
        rows = result.table().set_index("name", drop=False).loc[order.value]
        bar_table.show(lesson.page, rows[[*bar_table.BASICS, "index"]])
    lesson.back("Start again", order.set, [])
    if swap is None:
        lesson.begin("You found the index order: no other costs less on average", averages)
        lesson.explain(
            "The index falls from the top of your list to the bottom, so no swap can help. In the "
            "next round you also take the readings and give the verdicts."
        )
        return
    first, second, gain = swap
    excess = format_percent(cost / result.expected_cost - 1, 0)
    lesson.begin(f"Your order costs {excess} more than the best one, on average", averages)
    lesson.explain(
        "In the best order the index falls from top to bottom. Swapping "
        f"**{first}** and **{second}** would help most: it saves {dollars(gain)}."
    )
    swapped = [{first: second, second: first}.get(name, name) for name in order.value]
    with lesson.talk:
        st.button("Make that swap", on_click=order.set, args=(swapped,))


def _play_out(lesson: LessonLayout, result: Plan, dealt: int) -> None:
    """Show both orders on one simulated run, and how often each wins over many."""
    scenario = result.scenario
    number = Linked("night", 1, valid=lambda count: 1 <= count <= MAX_SEED)  # the run's number
    seed = dealt + number.value
    runs = {policy: play_out(scenario, seed=seed, policy=policy) for policy in _POLICIES}
    abnormal = [track.name for track in tracks_of(runs["own"]) if track.abnormal]
    many = cached_for_user("game", simulate, scenario, runs=_MANY_RUNS, policies=_POLICIES)
    wins, ties = many.table().iloc[1][["first_wins", "ties"]]
    said = f"**Simulated run {number.value:,}.** Truly abnormal: {', '.join(abnormal) or 'none'}."
    if ties < 1:
        said += (
            f" Luck can decide one run. Of {_MANY_RUNS:,} runs, your order wins "
            f"{format_percent(wins, 0)}, ties {format_percent(ties, 0)} and loses "
            f"{format_percent(1 - wins - ties, 0)}."
        )
        if wins > 1 - wins - ties:
            said += " But it loses by more than it wins by."
    with lesson.foot, st.container(key="played out", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            lesson.page.say(said)
            st.button("Another run", on_click=number.set, args=(number.value + 1,))
        with st.container(key=f"unfolding {seed} {' '.join(scenario.own_order)}"):
            for place, (policy, run) in zip(st.columns(2), runs.items(), strict=True):
                with place:
                    label = base.policy_label(policy)
                    lesson.page.chart(order_charts.timeline(run, label), f"{label}, in one run")
    if not presenter.active():
        with lesson.foot:
            lesson.page.note(
                "Both orders meet the same states and readings. The averages are "
                f"{result.cost().method}, and the shares of runs are simulated. {_LENGTHS}"
            )
    lesson.code(
        scenario,
        f"for policy in {_POLICIES}:\n"
        f"    print(lab.trace(lesson, seed={seed}, policy=policy).cost)",
    )


def _play_with_class(lesson: LessonLayout, question: Question, result: Plan) -> None:
    """Let the students order the services on their phones, and show the costs of their orders."""
    if not lesson.ask(question):
        lesson.explain("Everyone has these five services. Give your order on your phone.")
        return
    costs = {order: result.cost(order).value for order in permutations(_NAMES)}
    best = tuple(result.order)
    answer = f"The index order is **{', '.join(best)}**, and it costs **{dollars(costs[best])}**."
    poll = lesson.close_question(Solution(best, answer, costs))
    assert poll
    counts = poll.counts()
    found = f"{counts[best]} of {format_count(counts.total(), 'student')} found the index order"
    lesson.begin(found, f"{answer} No order costs less on average.")
    rules = {rule: result.cost(rule).value for rule in ("index", *SIMPLE_RULES)}
    chart = class_costs([costs[order] for order in counts.elements()], rules, max(costs.values()))
    lesson.chart(chart, "The expected costs of the class's orders, beside the simple rules")
    with lesson.talk:
        ranked = result.table().sort_values("rank")[["name", "index"]]
        bar_table.show(lesson.page, ranked)
    lesson.explain("Each phone shows its own cost, and its place in the class.")
