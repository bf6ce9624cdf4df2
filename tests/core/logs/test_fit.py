from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import InputError, fit, plan, read_log
from anomaly_core.logs.fit import _MOST_STAND_INS

EXPORTS = Path(__file__).parents[1] / "reading" / "exports"


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_auto_keeps_the_plain_family_where_it_fits(log_of, bursty, rng):
    log = log_of(
        poisson=rng.poisson(20, 1_000),
        bernoulli=rng.random(1_000) < 0.2,
        gaussian=rng.normal(-50, 4, 1_000),
        exponential=rng.exponential(3, 1_000),
        spread=rng.negative_binomial(2, 0.1, 1_000),
        correlated=np.repeat(rng.poisson(20, 200), 5),
        rates=bursty(0, 1_000) / 60,
    )
    table = fit(log, baseline_rows=900, ratio=2).table()
    assert table["family"].tolist() == [*log.values.columns[:4], *["robust"] * 3]
    assert table["method"][4:].tolist() == ["estimate"] * 3
    means = log.values[:900].mean().to_numpy()
    assert (
        approx(np.array([means, 2 * means, abs(means)]))
        == table[["theta0", "theta1", "cost"]].to_numpy().T
    )
    assert table["variance_over_mean"][4] == approx(log.values["spread"][:900].var() / means[4])
    assert table["autocorrelation"][5] == approx(0.8, abs=0.03)


def test_the_negative_binomial_is_fitted_by_moments(log_of, rng):
    log = log_of(a=rng.negative_binomial(3, 0.1, 20_000))
    fitted = fit(log, baseline_rows=20_000, ratio=2, family="negative_binomial")
    assert fitted.scenario.components[0].dispersion == approx(3, rel=0.05)


def test_edits_and_settings_reach_the_scenario(log_of, rng):
    log = log_of(a=rng.poisson(20, 100), b=rng.poisson(20, 100))
    fitted = fit(
        log,
        baseline_rows=(11, 60),
        ratio=2,
        costs={"b": 900},
        priors={"a": 0.125},
        ratios={"b": 0.5},
        model="exclusive",
    )
    a, b = fitted.scenario.components
    assert a.theta0 == approx(log.values.loc[11:60, "a"].mean())
    assert (a.prior, b.cost, b.theta1) == approx((0.2, 900, b.theta0 / 2))
    assert fitted.order == plan(fitted.scenario).order == ["b", "a"]
    assert fitted.table()["index"].tolist() == approx(
        plan(fitted.scenario).table()["index"].tolist()
    )


def test_the_stand_in_takes_about_as_long_and_has_the_figures_of_the_fit(log_of, bursty):
    log = log_of(a=np.append(bursty(0, 6_000), bursty(1, 4_000, mean=150)))
    fitted = fit(log, baseline_rows=2_000, ratio=3)
    figures = ["expected_samples_normal", "expected_samples_abnormal", "false_alarm", "miss"]
    table = fitted.table()[[*figures, "method"]]
    pd.testing.assert_frame_equal(table, plan(fitted.scenario).table()[list(table)])
    assert table["method"][0] == "estimate"
    tests = fitted.backtest().decisions
    lengths = (tests["last_row"] - tests["first_row"] + 1).groupby(tests["first_row"] > 6_000)
    assert table[figures[:2]].mean(axis=None) == approx(lengths.mean().mean(), rel=0.25)


def test_columns_that_cannot_be_modelled_do_not_stop_the_others(log_of, rng):
    late = [np.nan] * 50 + [1, 2] * 5
    log = log_of(good=rng.poisson(9, 60), flat=[7] * 60, late=late, quiet=[0] * 50 + [3] * 10)
    fitted = fit(log, baseline_rows=50, ratio=3)
    assert fitted.scenario.names == ["good", "quiet"]
    assert fitted.scenario.components[1].theta0 == 0.5 / 50
    assert [notice.split('"')[1] for notice in fitted.notices] == ["flat", "late", "quiet"]
    assert fitted.backtest().summary["alarms"][1] > 0
    with pytest.raises(InputError, match="No column can be modelled"):
        fit(log_of(flat=[7] * 60), baseline_rows=50, ratio=3)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"baseline_rows": 61}, "60 rows"),
        ({"baseline_rows": 1}, "baseline_rows"),
        ({"ratio": 1}, "ratio"),
        ({"ratio": -2}, "ratio"),
        ({"family": "cauchy"}, "family"),
        ({"alpha": 0.6, "beta": 0.6}, "alpha"),
        ({"costs": {"b": 1}}, '"b"'),
        ({"priors": {"a": 2}}, '"a": prior'),
    ],
)
def test_bad_arguments_are_named(log_of, rng, arguments, named):
    with pytest.raises(InputError, match=named):
        fit(log_of(a=rng.poisson(9, 60)), **{"baseline_rows": 40, "ratio": 2} | arguments)


def test_the_histogram_sets_the_baseline_beside_the_fitted_law(log_of, rng):
    log = log_of(counts=rng.poisson(6, 5_000), levels=rng.normal(50, 3, 5_000))
    columns = fit(log, baseline_rows=5_000, ratio=2)._columns
    counts = columns["counts"].histogram()[:-1]
    assert counts["observed"].tolist() == approx(
        [(log.values["counts"] == v).mean() for v in counts["value"]]
    )
    assert counts["fitted"].tolist() == approx(
        stats.poisson.pmf(counts["value"], log.values["counts"].mean())
    )
    for column in columns.values():
        table = column.histogram()
        assert table["observed"].sum() == approx(1)
        assert table["observed"].tolist() == approx(table["fitted"].tolist(), abs=0.015)
        assert "look independent" in column.diagnosis.verdict()


def test_every_form_of_a_log_gives_the_same_fit_and_decisions():
    def results(path):
        fitted = fit(read_log(path), baseline_rows=40, ratio=2)
        return fitted.table(), fitted.replay().decisions, fitted.backtest().decisions

    clean = results(EXPORTS / "clean.csv")
    assert clean[1].query("verdict == 'abnormal'")["name"].tolist() == ["edge-2"]
    for path in sorted(EXPORTS.glob("*.csv")):
        found = results(path)
        if path.name == "gaps.csv":
            assert found[0]["theta0"].tolist() == approx(clean[0]["theta0"].tolist(), rel=0.02)
            assert found[1]["verdict"].tolist() == clean[1]["verdict"].tolist()
        else:
            for one, other in zip(found, clean, strict=True):
                pd.testing.assert_frame_equal(one, other, obj=path.name)


def test_a_wide_log_does_not_wait_for_its_stand_ins(log_of, bursty, rng, monkeypatch):
    log = log_of(calm=rng.poisson(20, 700), **{f"c{k}": bursty(k, 700) for k in range(3)})
    solved = fit(log, baseline_rows=600, ratio=3)
    lengths = solved.table().filter(like="expected_samples").mean(axis=1)
    monkeypatch.setitem(_MOST_STAND_INS, True, 2)
    wide = fit(log, baseline_rows=600, ratio=3)
    assert wide.table()["method"].tolist() == ["exact", *["estimate"] * 3]
    own = wide.table().filter(like="expected_samples").mean(axis=1)
    assert own.tolist() != lengths.tolist() == pytest.approx(own.tolist(), rel=0.15)
    assert wide.backtest().decisions.equals(solved.backtest().decisions)
