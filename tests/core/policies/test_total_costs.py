import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from anomaly_core import InputError, plan, preset, simulate, vary
from anomaly_core.model import MODELS, without_prices


def priced(scenario):
    """Loose tests, so that errors are common, and a different price on everything."""
    parts = [
        replace(c, alpha=0.1 + k / 50, beta=0.2, false_alarm_cost=40 * k, miss_cost=900 - 100 * k)
        for k, c in enumerate(scenario.components)
    ]
    return replace(scenario, components=parts, reading_cost=3, probe_cost=25)


@pytest.mark.parametrize(
    ("false_alarm", "miss", "total"),
    [(5_000, None, 3706.413), (1_000, None, 3596.769), (500, 20_000, 3632.942)],
)
def test_the_shop_has_the_reference_totals(false_alarm, miss, total):
    shop = preset("shop")
    parts = [
        replace(c, false_alarm_cost=false_alarm, miss_cost=miss or 240 * c.cost)
        for c in shop.components
    ]
    result = plan(replace(shop, components=parts))
    assert result.total_cost == approx(total, abs=5e-4)
    assert result.expected_cost == approx(3412.6978, abs=5e-5)
    assert result.error_probability == approx(0.0371373, abs=5e-8)
    assert result.total_cost_of().method == result.error_probability_of().method == "exact"


def test_without_prices_the_total_is_the_expected_cost():
    scenario = without_prices(preset("shop"))
    assert plan(scenario).total_cost == plan(scenario).expected_cost
    simulation = simulate(scenario, runs=100, keep_costs=True)
    assert simulation.total_costs.equals(simulation.costs)


@pytest.mark.parametrize("model", MODELS)
def test_the_parts_match_a_sum_over_all_states(drawn_scenario, model):
    result = plan(priced(drawn_scenario(3, model, probes=2)))
    table, expected, all_right = result.table(), np.zeros(3), 0
    for state in map(np.array, product((False, True), repeat=4)):
        chance = np.where(state, table["prior"], 1 - table["prior"]).prod()
        if model == "exclusive":
            chance = table["prior"][state].sum() if state.sum() == 1 else 0
        wrong = np.where(state, table["miss"], table["false_alarm"])
        samples = np.where(state, *(table[f"expected_samples_{s}"] for s in ("abnormal", "normal")))
        alarms, misses = wrong * ~state @ [0, 40, 80, 120], wrong * state @ [900, 800, 700, 600]
        expected += chance * np.array([alarms, misses, 3 * samples.sum()])
        all_right += chance * (1 - wrong).prod()
    parts = result.cost_parts()
    assert parts["part"].tolist() == ["waiting", "false_alarms", "misses", "readings", "probes"]
    assert parts["cost"].tolist() == approx([result.expected_cost, *expected, 50])
    assert result.total_cost == approx(parts["cost"].sum())
    assert result.error_probability == approx(1 - all_right)


@pytest.mark.parametrize("probes", [1, 2, 3])
@pytest.mark.parametrize(
    ("model", "stop"), [("independent", "all"), ("exclusive", "all"), ("exclusive", "found")]
)
def test_simulation_agrees_with_the_total_and_the_error(drawn_scenario, model, stop, probes):
    scenario = priced(drawn_scenario(3, model, probes=probes, stop=stop))
    result, policies = plan(scenario), ["index", "random", "worst"]
    simulation = simulate(scenario, runs=30_000, policies=policies, keep_costs=True)
    for policy in policies:
        for planned, drawn in [
            (result.cost(policy), simulation.cost(policy)),
            (result.total_cost_of(policy), simulation.total_cost(policy)),
            (result.error_probability_of(policy), simulation.error_probability(policy)),
        ]:
            error = math.hypot(planned.standard_error, drawn.standard_error)
            assert drawn.value == approx(planned.value, abs=4 * error), policy
        assert result.cost_parts(policy)["cost"].sum() == approx(result.total_cost_of(policy).value)
    assert simulation.total_costs.mean().tolist() == approx(simulation.table()["total_cost"])


def test_switching_has_the_same_errors_but_no_formula_for_its_total():
    result = plan(preset("shop"))
    assert result.error_probability_of("switching").value == result.error_probability
    with pytest.raises(InputError, match="simulate it"):
        result.total_cost_of("switching")


def test_tiny_error_rates_survive(single):
    result = plan(single(alpha=1e-15, beta=1e-15))
    rates = result.table()[["false_alarm", "miss"]].iloc[0]
    assert result.error_probability == approx(rates.mean(), rel=1e-9, abs=0)


def test_a_simulated_test_passes_its_uncertainty_on(single):
    result = plan(vary(single("salrt", alpha=0.2, beta=0.2), "miss_cost", 1e4))
    total, error = result.total_cost_of(), result.error_probability_of()
    assert total.method == error.method == "simulation"
    assert total.margin > 10 * result.cost().margin > 0
    drawn = simulate(result.scenario, runs=10_000).error_probability()
    assert abs(error.value - drawn.value) < 2 * math.hypot(error.margin, drawn.margin)
