"""What Overview's board holds. The browser tests move it."""

from dataclasses import replace

import pytest
from pytest import approx

from anomaly_core import plan, preset, vary
from anomaly_core.model import figure_1
from anomaly_lab.views.overview.board_content import board_content

SHOP = preset("shop")


def board(scenario, picked=""):
    return board_content(plan(scenario), picked, slide=False)


def test_the_opening_says_why_the_first_service_is_first(visit):
    user = visit()
    (shown,) = user.shown("board")
    assert user.headline.startswith("Test the search service first")
    assert "".join(shown["reason"]).strip() == (
        "search is not the likeliest (reviews), the costliest (checkout) or the quickest (images), "
        "but it has the best mix of the three: 30% × $100 ÷ 6.94 = 4.32."
    )
    for row in shown["rows"]:
        prior, cost, length, index = row["values"]
        assert prior * cost / length == approx(index)
    for rival in shown["policies"]:
        assert rival["cost"] == approx(plan(SHOP).cost(rival["order"] or "random").value)
    assert not user.shown("table")
    user.look(figures="1")
    assert "By Wald&#x27;s formula the search would cost $" in user.said("markdown")
    assert "textbook_samples_normal" in user.shown("table")[0][0]


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (figure_1(), "node-10 is the costliest and the quickest, and has the highest index"),
        (preset("figure-3"), "node-1 ties with node-2"),
        (vary(SHOP, "costs", (0, 0)), "checkout ties with cart"),
        (figure_1(1, "exclusive"), "node-1 is the only one"),
    ],
)
def test_the_reason_fits_the_scenario(scenario, words):
    assert words in "".join(board(scenario)["reason"])
    assert "nan" not in str(board(scenario, scenario.names[0])).lower()


@pytest.mark.parametrize("name", ["login", "checkout", "images"])
def test_a_handle_has_round_stops_that_reach_past_the_next_place(name):
    shown = board(SHOP, name)
    rank = next(row["rank"] for row in shown["rows"] if row["name"] == name)
    for head, (overtakes, *_) in zip(shown["columns"][:2], shown["marks"], strict=False):
        values = [stop["values"][0] for stop in head["stops"]]
        assert values == [round(value, 2) for value in values]
        ahead = [stop["rank"] < rank for stop in head["stops"]]
        assert ahead == [value > overtakes["at"] for value in values] and any(ahead)


def test_a_long_list_keeps_the_picked_component_between_its_neighbours():
    shown = board(replace(figure_1(200), own_order=["node-7"]), "node-51")
    assert [row["rank"] for row in shown["rows"]] == [*range(1, 9), 149, 150, 151, 200]
    assert shown["policies"][-1]["order"][:3] == ["node-7", "node-1", "node-2"]


def test_with_a_probe_for_each_there_is_no_advice_on_the_order(visit):
    user = visit("Overview", vary(preset("shop"), "probes", 7))
    assert "the order does not matter" in user.headline
