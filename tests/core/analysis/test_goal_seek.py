"""Asking backwards, against trying every value with `plan`."""

import numpy as np
import pytest

from anomaly_core import Component, InputError, Scenario, plan, preset, sweep, vary
from anomaly_core.analysis import round_values, seek_goal, with_value
from anomaly_core.model import figure_1

SMALL = vary(preset("shop"), "components", 3)


def asked(scenario, axis, span, figure, goal, most=40):
    survey = sweep(scenario, {axis: round_values(axis, *span, most)})
    return seek_goal(scenario, axis, survey, figure, goal)


def worst(scenario, axis, value, figure):
    result = plan(with_value(scenario, axis, value))
    estimate = result.cost() if figure == "cost" else result.total_time
    return estimate.value + estimate.margin


@pytest.mark.parametrize("figure", ["cost", "total_time"])
def test_the_fewest_probes_are_found_even_between_surveyed_values(figure):
    scenario = vary(figure_1(12), "probes", 6)
    figures = {m: worst(scenario, "probes", m, figure) for m in range(1, 13)}
    survey = sweep(scenario, {"probes": round_values("probes", 1, 12, 3)})
    assert survey["probes"].tolist() == [1, 5, 10, 12]
    for goal in (figures[1] * 1.01, figures[3] * 1.001, figures[7] * 1.001, 0.9 * figures[12]):
        fewest = min((m for m, value in figures.items() if value < goal), default=None)
        assert seek_goal(scenario, "probes", survey, figure, goal).value == fewest


@pytest.mark.parametrize("share", [0.9, 0.7, 0.5])
def test_a_ratio_is_the_nearest_hundredth_that_meets_the_goal(share):
    goal = share * plan(SMALL).expected_cost
    hundredths = (k / 100 for k in range(150, 226))
    nearest = next(r for r in hundredths if worst(SMALL, "ratio", r, "cost") < goal)
    assert asked(SMALL, "ratio", (1.2, 2.25), "cost", goal).value == nearest
    assert nearest <= asked(SMALL, "ratio", (0, 1e4), "cost", goal).value < nearest + 0.2


def test_the_nearer_side_of_a_peak_wins_and_impossible_values_are_passed_over():
    axis = ("checkout", "theta1")  # the cost has a pole at θ⁰ = 2, and θ¹ must be positive
    scenario = vary(SMALL, "theta1", 1.8, "checkout")
    goal = plan(SMALL).expected_cost
    answer = asked(scenario, axis, (-1, 5), "cost", goal)
    meeting = [v for v in np.arange(1, 100) / 20 if v != 2 and worst(SMALL, axis, v, "cost") < goal]
    assert min(meeting) < 2 < max(meeting)
    assert answer.value == min(meeting, key=lambda value: abs(value - 1.8))
    assert not answer.tried.query("problem != ''")["meets"].any()


def test_where_the_cost_jumps_the_answer_really_meets_the_goal():
    part = Component(name="a", cost=1, prior=0.5, family="bernoulli", theta0=0.1, theta1=0.9)
    scenario = Scenario(components=[part])
    steps = sorted({round(worst(scenario, "alpha", a, "cost"), 9) for a in np.geomspace(0.01, 0.2)})
    assert len(steps) < 5
    goal = (steps[-1] + steps[-2]) / 2
    value = asked(scenario, "alpha", (1e-9, 0.2), "cost", goal).value
    assert value == float(f"{value:.2g}")
    assert worst(scenario, "alpha", value, "cost") < goal
    assert worst(scenario, "alpha", 0.8 * value, "cost") > goal


def test_a_simulated_figure_must_clear_the_goal_by_its_margin():
    cost = plan(vary(figure_1(6), "probes", 3)).cost()
    assert cost.margin > 0
    assert asked(figure_1(6), "probes", (1, 6), "cost", cost.value + cost.margin / 2).value == 4


@pytest.mark.parametrize(
    ("span", "values"),
    [
        ((-0.25, 0.3), [-0.25, -0.2, -0.1, 0, 0.1, 0.2, 0.3]),
        ((1000.1, 1000.4), [1000.1, 1000.15, 1000.2, 1000.25, 1000.3, 1000.35, 1000.4]),
        ((1e-6, 1), [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1]),
        ((3, 3), [3]),
        ((0, 5e-324), [0]),
    ],
)
def test_round_values_have_no_stray_digits(span, values):
    assert round_values("gap", *span, 8) == values


def test_only_the_cost_and_the_time_take_a_goal():
    with pytest.raises(InputError, match="choose from cost, total_time"):
        asked(SMALL, "probes", (1, 1), "saving", 1)
