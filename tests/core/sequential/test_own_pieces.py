"""A user's test or family is ordered and simulated like the built-in ones."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import (
    Family,
    InputError,
    Scenario,
    SequentialTest,
    curve,
    plan,
    preset,
    sensitivity,
    simulate,
    trace,
    vary,
)
from anomaly_core.storage import to_json


class FirstExtreme(SequentialTest):
    """Stops at the first count at or beyond either mean, so N is geometric."""

    def scan(self, observations, n, carried):
        high, low = observations >= self.design.theta1, observations <= self.design.theta0
        return 1 * high - low, carried


@dataclass(frozen=True)
class Counts(Family):
    """Poisson again, with no `tails`."""

    discrete = True

    def log_ratio(self, theta, against):
        return np.log(theta / against), theta - against

    def variance(self, theta):
        return theta

    def sample(self, rng, theta, size):
        return rng.poisson(theta, size)


def test_an_own_test_gets_its_figures_by_simulation(component):
    parts = [component(name="slow", theta1=20), component(name="quick", theta1=12)]
    scenario = Scenario(components=parts, test=FirstExtreme)
    result = plan(scenario)
    assert result.order == ["quick", "slow"]
    for c, row in zip(parts, result.table().itertuples(), strict=True):
        alarm, clear = stats.poisson.sf(c.theta1 - 1, 10), stats.poisson.cdf(10, 10)
        assert row.method == "simulation"
        assert row.expected_samples_normal == approx(
            1 / (alarm + clear), abs=2 * row.samples_normal_margin
        )
        assert row.false_alarm == approx(alarm / (alarm + clear), abs=0.01)
    assert simulate(scenario).cost().value == approx(result.expected_cost, rel=0.04)
    assert trace(scenario).events()["name"][0] == "quick"
    assert curve(scenario, [10])["expected_samples"][0] == approx(1 / 0.5865, rel=0.02)


@pytest.mark.parametrize("test", ["sprt", "salrt"])
def test_an_own_family_matches_the_built_in_one_that_it_copies(test):
    built_in = replace(preset("rules-disagree"), test=test)
    own = replace(built_in, components=[replace(c, family=Counts()) for c in built_in.components])
    expected = plan(built_in)
    assert plan(own).order == expected.order
    assert plan(own).expected_cost == approx(expected.expected_cost, rel=0.02)
    assert simulate(own).cost().value == approx(expected.expected_cost, rel=0.04)
    assert curve(own, [12])["fixed_samples"].isna().all()
    assert trace(own).duration > 0


def test_an_own_family_can_be_varied(single):
    own = vary(single(family=Counts()), "components", 2)
    assert [c.family for c in own.components] == [Counts(), Counts()]
    assert sensitivity(own)["swing"].gt(0).all()


def test_what_own_pieces_cannot_do_is_explained(single):
    with pytest.raises(InputError, match="tails"):
        plan(single(boundaries="calibrated", family=Counts()))
    for scenario in (single(FirstExtreme), single(family=Counts())):
        with pytest.raises(InputError, match="of your own"):
            to_json(scenario)
