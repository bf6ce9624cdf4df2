import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import InputError, curve, preset
from anomaly_core.analysis.curves import (
    binned,
    characteristic_at,
    interesting_thetas,
    sample_paths,
    single_test,
)
from anomaly_core.sequential.fixed_size import fixed_size_test


def test_walds_curves_have_their_closed_form_for_gaussians(single):
    thetas, bound = np.array([-3, 0, 0.2, 0.9, 1, 2.5]), math.log(99)
    table = curve(single(family="gaussian", sigma=2, theta0=0, theta1=1), [*thetas, 0.5])
    chances = 1 / (1 + np.exp((1 - 2 * thetas) * bound))
    samples = bound * (2 * chances - 1) / ((thetas - 0.5) / 4)
    assert table["textbook_p_abnormal"].tolist() == approx([*chances, 0.5])
    assert table["textbook_samples"].tolist() == approx([*samples, 4 * bound**2])
    assert table["p_abnormal"].iloc[-1] == approx(0.5, abs=1e-5)


def test_the_composite_asymptote_is_the_boundary_over_the_divergence(single):
    table = curve(single("salrt", beta=1e-3), [5, 20])
    expected = [
        math.log(1e3) / (5 * math.log(5 / 15) + 10),
        math.log(100) / (20 * math.log(2) - 10),
    ]
    assert table["textbook_samples"].tolist() == approx(expected)
    assert (table["p_abnormal_low"] <= table["p_abnormal"]).all()
    assert (table["p_abnormal_high"] > table["p_abnormal_low"]).all()


@pytest.mark.parametrize("theta1", [11, 9])
def test_the_fixed_size_test_for_gaussians_is_the_textbook_one(single, theta1):
    design = single_test(single(family="gaussian", sigma=3, theta1=theta1), None).design
    test = fixed_size_test(design, 0.01, 0.05)
    assert test.samples == math.ceil((3 * (stats.norm.isf(0.01) + stats.norm.isf(0.05))) ** 2)
    assert test.verdicts(10)[0] == approx(0.01)
    assert test.verdicts(theta1)[1] == approx(
        stats.norm.cdf(stats.norm.isf(0.01) - test.samples**0.5 / 3)
    )


@pytest.mark.parametrize("theta1", [12, 8])
def test_the_fixed_size_test_for_counts_is_neyman_pearsons(single, theta1):
    def miss(n):
        totals = np.arange(3_000)[:: -1 if theta1 > 10 else 1]  # the most alarming first
        size, power = (np.cumsum(stats.poisson.pmf(totals, n * theta)) for theta in (10, theta1))
        return 1 - np.interp(0.01, size, power)

    test = fixed_size_test(single_test(single(theta1=theta1), None).design, 0.01, 0.05)
    assert miss(test.samples) <= 0.05 < miss(test.samples - 1)
    assert [test.verdicts(10)[0], test.verdicts(theta1)[1]] == approx([0.01, miss(test.samples)])


def test_the_fixed_size_test_matches_the_sprts_errors_and_takes_longer(single):
    table = curve(single(theta1=11), [10, 11])
    assert table["fixed_p_abnormal"].tolist() == approx(table["p_abnormal"].tolist(), abs=3e-4)
    assert (table["fixed_samples"] > 2 * table["expected_samples"]).all()


def test_drawn_paths_follow_the_law_of_n(single):
    test = single_test(single(), None)
    law, paths = characteristic_at(test, 12.0), sample_paths(test, 12, seed=0, runs=2_000)
    lengths = np.array([len(path.statistic) for path, _ in paths])
    assert np.mean([alarm for _, alarm in paths]) == approx(law.p_abnormal, abs=0.04)
    centres, chances, width = binned(law)
    drawn = [(lengths < centre + width / 2).mean() for centre in centres]
    assert drawn == approx(np.cumsum(chances), abs=0.035)
    assert chances.sum() == approx(1, abs=1e-3)


def test_the_grid_of_thetas_holds_both_hypotheses_and_stays_in_the_domain(single):
    thetas = interesting_thetas(single(family="bernoulli", theta0=0.9, theta1=0.2), None)
    assert {0.2, 0.9} < set(thetas)
    assert 0 < min(thetas) < max(thetas) < 1


def test_a_curve_is_for_the_named_component():
    samples = curve(preset("figure-1"), [100], component="node-10")["expected_samples"]
    assert samples[0] == approx(2.061435)
    with pytest.raises(InputError, match="no component named"):
        curve(preset("figure-1"), [10], component="node-11")


@pytest.mark.parametrize("thetas", [[], [-1], [math.nan], ["ten"]])
def test_bad_thetas_are_refused(single, thetas):
    with pytest.raises(InputError, match="theta"):
        curve(single(), thetas)
