from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import Component, InputError, Scenario, optimize, plan, preset, simulate, vary


def least_cost(part, waiting, reading=0.0, horizon=250):
    """The least cost that a Poisson component adds, by backward induction over (n, sum)."""
    gain, offset = np.log(part.theta1 / part.theta0), part.theta1 - part.theta0
    counts = np.arange(int(part.theta1 + 9 * np.sqrt(part.theta1)) + 5)
    normal, abnormal = (stats.poisson.pmf(counts, theta) for theta in (part.theta0, part.theta1))
    half = int(25 / gain)

    def state(n):
        """The sums within 25 nats of no evidence, and the chance of "abnormal" at each."""
        sums = round(n * offset / gain) + np.arange(-half, half + 1)
        odds = part.prior / (1 - part.prior) * np.exp(gain * sums - n * offset)
        return sums, odds / (1 + odds)

    def verdict(belief):
        return np.minimum((1 - belief) * part.false_alarm_cost, belief * part.miss_cost)

    later_sums, belief = state(horizon)
    value = verdict(belief)
    for n in range(horizon - 1, -1, -1):
        sums, belief = state(n)
        after = value[np.clip(sums[:, None] + counts - later_sums[0], 0, 2 * half)]
        going_on = waiting + reading + belief * (part.cost + after @ abnormal)
        going_on += (1 - belief) * (after @ normal)
        value, later_sums = np.minimum(verdict(belief), going_on) if n else going_on, sums
    return value[half]


def optimum_over_all_orders(scenario):
    @cache
    def added(part, later):
        waiting = sum(other.prior * other.cost for other in later)
        return least_cost(part, waiting, scenario.reading_cost or 0.0)

    return min(
        sum(added(part, frozenset(order[k + 1 :])) for k, part in enumerate(order))
        for order in permutations(scenario.components)
    )


def priced_shop(false_alarm, miss):
    shop = preset("shop")
    parts = [
        replace(c, false_alarm_cost=false_alarm, miss_cost=miss or 240 * c.cost)
        for c in shop.components
    ]
    return replace(shop, components=parts)


@pytest.mark.parametrize(
    ("false_alarm", "miss", "present", "common", "optimum", "order"),
    [
        (5000, None, 3706.413, 3491, 3317.7, "search login checkout cart shipping reviews images"),
        (1000, None, 3596.769, 2750, 2310.6, "checkout search login cart shipping reviews images"),
        (500, 20000, 3632.942, 3632, 1617.1, "checkout reviews search login cart shipping images"),
    ],
)
def test_the_reference_values(false_alarm, miss, present, common, optimum, order):
    best = optimize(priced_shop(false_alarm, miss))
    assert best.present_total_cost == approx(present, abs=1e-3)
    assert best.total_cost == approx(optimum, abs=0.1)
    assert best.total_cost <= best.common_total_cost <= 1.001 * common  # both are from grids
    assert (best.order, best.optimal) == (order.split(), True)
    assert plan(best.scenario).total_cost == best.total_cost


@pytest.mark.parametrize("seed", range(4))
def test_it_is_within_one_percent_of_value_iteration_over_all_orders(seed):
    rng = np.random.default_rng(seed)
    parts = [
        Component(
            name=f"c{k}",
            cost=10 ** rng.uniform(0, 2),
            prior=rng.uniform(0.05, 0.7),
            theta0=(rate := rng.uniform(2, 8)),
            theta1=rate * rng.uniform(1.6, 2.5),
            false_alarm_cost=10 ** rng.uniform(1.5, 4),
            miss_cost=10 ** rng.uniform(2, 4.5),
        )
        for k in range(4)
    ]
    scenario = Scenario(components=parts, reading_cost=seed % 2 * 3)
    assert 0.9999 < optimize(scenario).total_cost / optimum_over_all_orders(scenario) < 1.01


def test_a_simulation_confirms_the_design_and_the_explanation_names_what_to_fix():
    best = optimize(preset("shop"))
    row = simulate(best.scenario, runs=40_000, seed=1, policies=["index"]).table().iloc[0]
    assert row["total_cost"] == approx(best.total_cost, abs=4 * row["total_cost_error"])
    assert "Fix checkout and reviews without testing them" in " ".join(best.explanation)


@pytest.mark.parametrize(("price", "probes"), [(1, 3), (100_000, 1)])
def test_probes_are_added_only_if_they_pay(price, probes):
    shop = preset("shop")
    best = optimize(replace(shop, components=shop.components[:3], probe_cost=price))
    assert (best.scenario.probes, best.optimal) == (probes, False)
    assert best.total_cost == best.probe_counts["total_cost"].min()


def test_outside_the_guarantee_it_is_never_worse_and_says_best_found():
    shop = preset("shop")
    scenario = vary(replace(shop, components=shop.components[:3]), "model", "exclusive")
    best = optimize(replace(scenario, stop="found"))
    assert best.total_cost < best.present_total_cost
    assert not best.optimal
    assert optimize(best.scenario).total_cost <= best.total_cost


def test_what_it_cannot_do_is_explained():
    with pytest.raises(InputError, match=r"false alarm \(false_alarm_cost\) is missing"):
        optimize(preset("figure-1"))
    with pytest.raises(InputError, match="only for the SPRT"):
        optimize(replace(preset("shop"), test="sglrt"))


def test_progress_rises_and_can_abandon_the_work():
    shares = []

    def progress(share):
        shares.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimize(preset("shop"), progress=progress)
    assert shares == sorted(shares)
    assert len(shares) > 10
