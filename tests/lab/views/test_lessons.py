"""Each lesson asks before it tells, and what it tells is what the core computes."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from anomaly_core import plan, trace
from anomaly_core.common import format_number
from anomaly_lab.export.snippet import snippet
from anomaly_lab.views.lessons import LESSONS, examples, order_game, ordering, probe_game

# The right choice and a wrong one, a figure of the answer, and a control's other setting.
QUESTIONS = {
    "sequential": ("Under half as many", "more", "26.4", {"runs": "100", "limit": "0.001"}),
    "reading": ("About twice as often", "ten", "2.1 times", {"errors": "8"}),
    "boundary": ("About 100 times", "two", "4.6", {"allowed": "0.1"}),
    "order": ("Costliest first", "same", "26%", {"rule": "shortest_test"}),
    "index": ("The cache", "database", "550", {"cache": "1"}),
    "exclusive": ("Service A", "B", "A, B, C", {"faults": "independent"}),
    "wald": ("More", "same", "1.5", {"traffic": "1000"}),
    "unknown-rates": ("The best-fit test", "more", "best-fit test takes", {"truth": "10"}),
}


def everything(user):
    return user.said("header", "markdown", "success", "info", "caption")


def test_every_released_name_is_a_lesson():
    assert set(LESSONS) == {*QUESTIONS, "game", "probe", "recap"}


@pytest.mark.parametrize("slug", QUESTIONS)
def test_a_lesson_keeps_its_answer_until_a_prediction_is_made(visit, capsys, slug):
    right, wrong, figure, other = QUESTIONS[slug]
    user = visit("Lessons", lesson=slug)
    assert user.headline.endswith("?")
    assert figure not in everything(user)
    assert not user.app.latex

    assert "You were right" in user.press(right).said("success")
    assert figure in user.said("success")
    assert not user.headline.endswith("?")
    assert len(user.app.latex) == 1

    exec(snippet(user.page), {})
    printed = map(float, re.findall(r"\d+\.\d+", capsys.readouterr().out))
    stated = set(re.findall(r"\d[\d,.]+\d", everything(user).replace("\\", "")))
    stated |= {format_number(table.iloc[0, -1]) for table, _ in user.shown("table")}
    assert stated & {format_number(value) for value in printed}

    assert "You chose" in user.look(**{f"guess-{slug}": wrong}).said("info")
    before = str(user.page.exhibits)
    assert str(user.look(**other).page.exhibits) != before
    assert not user.app.warning
    assert user.press("Ask again").headline.endswith("?")


def test_the_right_answer_follows_the_figures(visit, monkeypatch):
    monkeypatch.setattr(ordering, "_CACHE_COST", 5)
    assert "You were right" in visit("Lessons", lesson="index").press("The database").said(
        "success"
    )


def test_the_evidence_piles_up_and_crosses_only_after_the_prediction(visit):
    def score():
        return user.shown("chart")[0].data[0]["y"]

    user, boundary = visit("Lessons"), np.log(0.99 / 0.01)
    assert np.abs(score()).max() < boundary
    user.press("Just show me")
    readings = trace(examples.one_service(), seed=2).events()["observation"]
    np.testing.assert_allclose(score()[1:], np.cumsum(readings * np.log(1.2) - 2))
    assert np.abs(score()[:-1]).max() < boundary <= score()[-1]
    assert "so we read on" in user.set("slider", "Readings so far", 3).said("markdown")
    assert len(score()) == 4
    assert "past the upper boundary" in user.press("Another run").said("markdown")


def test_the_area_of_the_stripes_is_the_cost(visit):
    user = visit("Lessons", lesson="order", rule="highest_prior", **{"guess-order": "skip"})
    stripes = user.shown("chart")[0].data[0]
    cost = plan(examples.small_shop()).cost("highest_prior").value
    assert stripes["x"] @ stripes["width"] == pytest.approx(cost)


def test_an_unknown_lesson_gives_the_first(visit):
    user = visit("Lessons", lesson="nope")
    assert "cannot be used" in user.said("warning")
    assert user.headline == "How long does it take to be sure?"


def test_the_game_plays_both_orders_on_the_same_faults_and_swaps_lead_to_the_best(visit):
    user, dealt = visit("Lessons", lesson="game", seed="5"), order_game.deal(5)
    user.press("backup").press("web").press("login").press("2 · web")
    assert "index" not in user.shown("table")[0][0]
    assert not user.shown("chart")
    order = (
        user.press("Finish in the table's order").press("Another run").address["order"].split(",")
    )
    assert order == ["backup", "login", "mail", "web", "files"]

    for chart, policy in zip(user.shown("chart"), ["own", "index"], strict=True):
        run = trace(replace(dealt, own_order=order), seed=5 + 2, policy=policy)
        assert run.cost > 0
        assert f"${run.cost:,.0f} in this run" in chart.layout["title"]["text"]

    for _ in range(10):
        if "would help most" in user.said("markdown"):
            user.press("Make that swap")
    result = plan(dealt)
    best = min(permutations(dealt.names), key=lambda names: result.cost(names).value)
    assert user.address["order"] == ",".join(best)
    assert user.headline.startswith("You found the index order")
    assert "order" not in user.press("New services").address


def test_the_examples_add_up_by_hand():
    """The lengths are whole minutes in both states: 20 for the database and 5 for the cache."""
    result = plan(examples.two_services(25))
    assert result.cost(["database"]).value == pytest.approx(20 * 20 + 10 * 25, abs=0.05)
    assert result.cost(["cache"]).value == pytest.approx(10 * 5 + 20 * 25, abs=0.05)


def test_the_probe_who_lets_the_sprt_finish_does_as_the_index_order_does(visit):
    user = visit("Lessons", lesson="probe").press("Let the SPRT finish")
    cost = f"${trace(probe_game.SCENARIO, seed=5).cost:,.0f}"
    assert user.headline == (
        f"You: {cost}, 0 wrong verdicts. The index order: {cost}, 0 wrong verdicts"
    )
