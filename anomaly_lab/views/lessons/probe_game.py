"""The game's second round: the player takes every reading and gives every verdict."""

import re
from html import escape
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from anomaly_core import Scenario
from anomaly_core.common import format_count, format_percent
from anomaly_core.model import components
from anomaly_core.search import ManualSearch
from anomaly_lab.charts import base
from anomaly_lab.layout.page import Exhibit
from anomaly_lab.state.session import MAX_SEED
from anomaly_lab.state.view import Linked
from anomaly_lab.views.lessons.evidence_charts import signed
from anomaly_lab.views.lessons.layout import LessonLayout
from anomaly_lab.views.lessons.money import dollars, plain_dollars

SCENARIO = Scenario(
    components=components(
        ["web", "login", "mail"],
        cost=[60, 40, 10],
        prior=[0.5, 0.6, 0.4],
        theta0=10,
        theta1=[15, 18, 17],
    )
)
MAX_READINGS = 200  # in one game; it keeps the address short

# The address holds the moves: a letter for what was done, and the number of the service.
_READ, _VERDICTS, _FINISH = "r", {"n": "normal", "a": "abnormal"}, "s"
_MOVES = re.compile(rf"([rna][0-2]){{0,{MAX_READINGS + len(SCENARIO.names)}}}s?")
_FIRST_SEED = 5  # its services are in both states, and their tests are short
_GAUGE_REACH = 7  # the evidence at either end of a gauge


def play(lesson: LessonLayout) -> None:
    """Draw the game, or its result once every service has a verdict."""
    seed = Linked("hidden", _FIRST_SEED, valid=lambda seed: 0 <= seed <= MAX_SEED)
    moves = Linked("moves", "", valid=_MOVES.fullmatch)
    search = _replay(moves.value, seed.value)

    def play_again() -> None:
        seed.set((seed.value + 1) % (MAX_SEED + 1))
        moves.set("")

    lesson.revealed = not search.undecided
    if search.undecided:
        _show_game(lesson, search, moves)
    else:
        _show_result(lesson, search)
        lesson.back("Start again", moves.set, "")
        with lesson.moves:
            st.button("New readings", on_click=play_again, type="tertiary")
    lesson.code(SCENARIO, f"print(lab.trace(lesson, seed={seed.value}).decisions().to_string())")


def _replay(moves: str, seed: int) -> ManualSearch:
    search = ManualSearch(SCENARIO, seed)
    for letter, number in re.findall(r"(\D)(\d)", moves):
        name = SCENARIO.names[int(number)]
        if name not in search.undecided:  # a second click can arrive before the button is disabled
            continue
        if letter == _READ:
            search.read(name)
        else:
            search.declare(name, _VERDICTS[letter])
    if moves.endswith(_FINISH):
        search.finish()
    return search


def _show_game(lesson: LessonLayout, search: ManualSearch, moves: Linked) -> None:
    lesson.begin(
        "Second round: you are the probe",
        "Choose which service to read next, and when to declare it normal or abnormal. Each "
        "reading takes a minute, and an abnormal service costs money until you declare it. Keep "
        "the cost low without giving a wrong verdict.",
    )

    def move(code: str) -> None:
        if _MOVES.fullmatch(moves.value + code):
            moves.set(moves.value + code)

    with lesson.wide:
        cards = zip(st.columns(3), search.table().to_dict("records"), strict=True)
        for number, (column, row) in enumerate(cards):
            name, decided = row["name"], row["verdict"] != "undecided"
            with column.container(border=True, key=f"probe {name}", gap="xsmall"):
                st.html(_card(number, row))
                with st.container(horizontal=True, gap="xsmall"):
                    st.button(
                        f"Read {name}",
                        on_click=move,
                        args=(f"{_READ}{number}",),
                        type="primary",
                        disabled=decided or search.steps >= MAX_READINGS,
                    )
                    for letter, verdict in _VERDICTS.items():
                        st.button(
                            f"Declare {verdict}",
                            f"declare {name} {verdict}",
                            on_click=move,
                            args=(f"{letter}{number}",),
                            disabled=decided,
                        )
    with lesson.exhibit:
        lesson.page.say(
            f"**Minute {search.steps}.** The dashed lines are the SPRT's boundaries. You may stop "
            "sooner or later than it would."
        )
        if search.steps >= MAX_READINGS:
            lesson.page.warn(f"A game has at most {MAX_READINGS} readings. Give your verdicts.")
    lesson.forward("Let the SPRT finish", move, _FINISH)


def _card(number: int, row: dict[str, Any]) -> str:
    service, evidence = SCENARIO.components[number], row["evidence"]
    lower, upper, now = (
        50 + 50 * np.clip(value / _GAUGE_REACH, -1, 1) for value in (*row["boundary"], evidence)
    )
    *earlier, latest = [f"{reading:g}" for reading in row["readings"][-7:]] or ["none yet"]
    readings = ", ".join([*earlier, f"<b>{latest}</b>"])
    declared = "" if row["verdict"] == "undecided" else f": declared {row['verdict']}"
    colour = base.ABNORMAL if evidence > 0 else base.NORMAL
    return (
        f'<div class="service"><p><b>{escape(service.name)}{declared}</b></p>'
        f"<p>Costs {plain_dollars(service.cost)} a minute if abnormal.<br>"
        f"Averages {service.theta0:g} errors, or {service.theta1:g} if abnormal.</p>"
        f"<p>Latest readings: {readings}</p>"
        f'<div class="gauge" aria-hidden="true" style="--lower: {lower:.1f}%; '
        f'--upper: {upper:.1f}%; --now: {now:.1f}%; --bar: {colour}"><i></i></div>'
        '<p class="ends" aria-hidden="true"><span>normal</span><span>abnormal</span></p>'
        f"<p>Evidence: <b>{signed(evidence) if row['readings'] else 0}</b><br>"
        f"Chance of abnormal: <b>{format_percent(row['belief'], 0)}</b> "
        f"(it began at {format_percent(service.prior, 0)})</p></div>"
    )


def _show_result(lesson: LessonLayout, search: ManualSearch) -> None:
    own, index = search.table(), search.index_table()
    lesson.begin(
        f"You: {_score(own)}. The index order: {_score(index)}",
        "The index order ran the SPRT on one service after another, on the same readings as you. "
        "Only a truly abnormal service costs money: its cost per minute, times the minute of its "
        "verdict.",
    )
    table = pd.DataFrame(
        {
            "Service": own["name"],
            "Truly": np.where(own["abnormal"], "abnormal", "normal"),
            "You": _verdicts(own),
            "Index order": _verdicts(index),
        }
    )
    with lesson.exhibit:
        st.html(table.to_html(index=False, border=0, classes="outcomes").replace("; ", "<br>"))
    lesson.page.exhibits.append(Exhibit("table", (table, {})))
    risks = [1 - (1 - side["p_wrong"]).prod() for side in (own, index)]
    lesson.explain(
        f"Given the evidence that you stopped at, your chance of at least one wrong verdict was "
        f"**{format_percent(risks[0])}**. The index order's was **{format_percent(risks[1])}**.",
        _moral(own["cost"].sum() - index["cost"].sum(), risks[0] > risks[1]),
    )


def _score(table: pd.DataFrame) -> str:
    return f"{dollars(table['cost'].sum())}, {format_count(table['wrong'].sum(), 'wrong verdict')}"


def _verdicts(table: pd.DataFrame) -> list[str]:
    return [
        f"{'✗ wrong' if row.wrong else '✓ right'}: {row.verdict}; "
        f"at minute {row.stopping_time}, cost {plain_dollars(row.cost)}"
        for row in table.itertuples()
    ]


def _moral(extra_cost: float, riskier: bool) -> str:
    if extra_cost < 0 and riskier:
        return (
            "You paid less by taking more risk. Stopping early is always cheaper, so a cost means "
            "little without the chance of a wrong verdict beside it."
        )
    if extra_cost < 0:
        return (
            "You paid less at no more risk. Luck can do that, and so can leaving a service that "
            "begins to look normal, which the index order never does."
        )
    if extra_cost > 0:
        return (
            "You paid more. Every reading makes all the undeclared services wait, so begin with "
            "the highest index, and stop at a boundary."
        )
    return "You paid the same as the index order."
