import pytest
from pytest import approx

from anomaly_core.analysis.curves import single_test
from anomaly_core.policies.probe_schedules import add_pmfs, length_pmf
from anomaly_core.sequential.exact import parallel_limits

CASES = {
    "a rise": {"theta0": 10, "theta1": 15, "beta": 1e-6},
    "a drop": {"theta0": 40, "theta1": 30, "alpha": 1e-12},
    "rare counts, in several blocks": {"theta0": 0.02, "theta1": 0.04},
    "at most one sum goes on": {"theta0": 1, "theta1": 3, "alpha": 0.4, "beta": 0.4},
    "one step is always enough": {"theta0": 1e4, "theta1": 3e4},
    "one count is worth 28 nats": {"theta0": 1e-12, "theta1": 2},
    "the furthest boundaries": {"theta0": 1, "theta1": 9, "lower": -100, "upper": 100},
    "bursts": {"family": "negative_binomial", "dispersion": 0.5, "theta0": 2, "theta1": 9},
    "limits on whole sums": {"family": "bernoulli", "theta0": 0.25, "theta1": 0.75, "alpha": 0.1},
}


@pytest.mark.parametrize("fields", CASES.values(), ids=CASES)
def test_it_agrees_with_the_general_recursion(single, monkeypatch, fields):
    test = single_test(single(**fields), None)
    thetas = test.design.theta0, test.design.theta1, test.design.theta1, test.design.balance
    assert test._laws_if_parallel(thetas[:2], test.bounds)  # the quick recursion applies
    quick = [*test.characteristics, *(test._exact_law(theta, test.bounds) for theta in thetas[2:])]
    monkeypatch.setattr(parallel_limits, "WIDEST", 0)
    for theta, law in zip(thetas, quick, strict=True):
        general = test._exact_law(theta, test.bounds)
        assert law.method == general.method == "exact"
        assert (law.p_abnormal, law.p_normal) == approx(
            (general.p_abnormal, general.p_normal), rel=1e-10, abs=1e-30
        )
        assert add_pmfs(length_pmf(law), -length_pmf(general)) == approx(0, abs=1e-12)
