"""Sliders leave numbers that a person would type, and show what the rows hold."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import InputError, plan, preset, vary
from anomaly_core.model import PRESETS, column, figure_1, slide, slider_value

MOVES = [
    ("components", 18),
    ("costs", (5, 150)),
    ("rates", (3, 20)),
    ("ratio", 1.75),
    ("alpha", (1e-5, 0.02)),
    ("components", 13),
    ("model", "exclusive"),
    ("family", "bernoulli"),
]


def digits(value):
    return len(f"{value:.14e}".split("e")[0].replace(".", "").strip("-0"))


@pytest.mark.parametrize("name", PRESETS)
def test_each_move_is_read_back_and_leaves_short_numbers(name):
    scenario = preset(name)
    for parameter, value in MOVES:
        if parameter == "alpha" and np.ptp(column(scenario, "alpha")) == 0:
            value = value[0]
        scenario = slide(scenario, parameter, value)
        assert slider_value(scenario, parameter) == value
    numbers = [x for c in scenario.components for x in vars(c).values() if isinstance(x, float)]
    assert max(digits(x) for x in numbers if x != approx(1 / 13)) <= 5
    assert math.fsum(column(scenario, "prior")) == approx(1, abs=1e-12)
    assert not scenario.notices


def test_rounding_changes_the_papers_answer_little_and_keeps_its_spacing():
    scenario = preset("figure-1")
    for count in (18, 7, 50):
        scenario = slide(scenario, "components", count)
    assert column(scenario, "cost") == approx(np.linspace(10, 100, 50), abs=0.05)
    assert plan(scenario).expected_cost == approx(plan(figure_1(50)).expected_cost, rel=1e-3)
    assert slider_value(scenario, "ratio") == 1.5


def test_rows_that_differ_show_their_ends_and_stretch_between_them():
    scenario = preset("rules-disagree")
    assert slider_value(scenario, "ratio") == (1.25, 1.5)
    assert column(slide(scenario, "ratio", (2, 3)), "theta1").tolist() == [30, 30, 80]
    assert column(slide(preset("shop"), "prior", (0.1, 1)), "prior")[:3].tolist() == [0.3, 0.1, 0.5]


def test_a_drop_stays_a_drop_when_the_rises_grow():
    mixed = slide(slide(preset("shop"), "ratio", 0.5, "cart"), "ratio", 0.9, "login")
    stretched = slide(mixed, "ratio", (0.5, 10))
    assert column(stretched, "theta1")[:3].tolist() == [20, 5, 5.4]


@pytest.mark.parametrize("parameter", ["costs", "prior", "rates", "ratio", "gap", "alpha", "beta"])
def test_one_component_moves_alone_and_typed_numbers_stay(parameter):
    before = vary(vary(preset("shop"), "cost", 16.14117647, "cart"), "theta1", 15.4321, "cart")
    after = slide(before, parameter, 0.2, "login")
    assert slider_value(after, parameter, "login") == 0.2
    changed = [a.name for a, b in zip(after.components, before.components, strict=True) if a != b]
    assert changed == ["login"]


@pytest.mark.parametrize("value", [0, 0.002, 0.35, 0.99, 1])
def test_exclusive_priors_give_way_and_still_sum_to_one(value):
    before = preset("sensors")
    after = slide(before, "prior", value, "sensor-7")
    priors = column(after, "prior")
    assert (priors[6], math.fsum(priors)) == (value, approx(1, abs=1e-12))
    assert priors == approx(column(vary(before, "prior", value, "sensor-7"), "prior"), abs=1e-4)
    assert (np.delete(priors, 6) > 0).all() == (value < 1)


def test_close_means_stay_apart(single):
    close = single(family="gaussian", sigma=1, theta0=1000.25, theta1=1000.26)
    part = slide(close, "rates", 5000, close.names[0]).components[0]
    assert part.theta1 - part.theta0 == approx(0.05, rel=0.01)
    with pytest.raises(InputError, match="must differ"):
        slide(close, "ratio", 1)


def test_the_shop_grows_by_named_services_that_do_not_tie():
    shop = preset("shop")
    grown = slide(slide(shop, "components", 12), "components", 33)
    assert grown.components[:7] == shop.components
    assert [grown.names[k] for k in (7, 12, 32)] == ["payments", "returns", "service-33"]
    assert plan(slide(shop, "components", 14)).table()["index"].is_unique
    other = replace(shop, components=shop.components[1:])
    assert slide(other, "components", 7).names[-1] == "node-7"
