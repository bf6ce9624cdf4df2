"""Figures that were worked out apart from this code: the model's own, and a published one."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import curve, plan, preset, vary
from anomaly_core.analysis import paper
from anomaly_core.model import presets

FIGURES = ["expected_samples_normal", "expected_samples_abnormal", "false_alarm", "miss"]


@pytest.mark.parametrize(
    ("family", "question", "expected"),
    [
        ("poisson", (10, 15, 0.01, 1e-6), (15.588642, 5.476381, 3.87394e-3, 4.57705e-7)),
        ("poisson", (100, 150, 0.01, 1e-6), (2.061435, 1.106742, 5.32381e-4, 1.06980e-7)),
        ("poisson", (19, 21, 0.026, 0.03), (36.619513, 36.733552, 2.00648e-2, 2.33952e-2)),
        ("poisson", (15, 10, 0.05, 0.01), (5.149213, 4.190592, 2.27662e-2, 4.35505e-3)),
        ("negative_binomial", (10, 20, 0.01, 0.01), (14.438067, 10.765504, 4.55257e-3, 7.04822e-3)),
        ("bernoulli", (0.05, 0.15, 0.05, 0.1), (41.817840, 39.349821, 3.46111e-2, 9.55711e-2)),
    ],
)
def test_sprt_with_walds_boundaries(single, family, question, expected):
    fields = dict(zip(("theta0", "theta1", "alpha", "beta"), question, strict=True))
    row = plan(single(family=family, dispersion=2, **fields)).table().iloc[0]
    assert row[FIGURES[:2]].tolist() == approx(expected[:2], abs=5e-7)
    assert row[FIGURES[2:]].tolist() == approx(expected[2:], rel=5e-6)
    assert row["method"] == "exact"


@pytest.mark.parametrize(
    ("rate", "expected"), [(10, (14.40881, 4.25624)), (100, (1.44088, 0.42562))]
)
def test_walds_formula(single, rate, expected):
    row = plan(single(theta0=rate, theta1=1.5 * rate, beta=1e-6)).table().iloc[0]
    found = row[["textbook_samples_normal", "textbook_samples_abnormal"]].tolist()
    assert found == approx(expected, abs=5e-6)


def test_published_bernoulli_figures(single):
    """From bernoulli/results.csv in github.com/tosinabase/Kiefer-Weiss."""
    scenario = single(
        family="bernoulli",
        theta0=0.05,
        theta1=0.15,
        lower=-2.13007890800412,
        upper=1.84945091269363,
    )
    row = plan(scenario).table().iloc[0]
    assert row[FIGURES[2:]].tolist() == approx([0.100177213286582, 0.099388777200239], rel=1e-9)
    samples = curve(scenario, [0.076846178793028])["expected_samples"][0]
    assert samples == approx(40.5332536508766, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (
            "independent",
            {
                10: (2680.3200, 5999.1598, 0.553, 1472.11),
                50: (64264.2806, 132629.6294, 0.515, 36631.54),
            },
        ),
        (
            "exclusive",
            {10: (514.4745, 1362.3945, 0.622, 366.76), 50: (2715.2505, 6192.1461, 0.562, 2043.94)},
        ),
    ],
)
def test_figure_1(model, expected):
    table = paper.figure_1(model).set_index("components")
    for count, (index, random, saving, textbook) in expected.items():
        row = table.loc[count]
        assert [row["index"], row["random"]] == approx([index, random], abs=5e-5)
        assert row["saving"] == approx(saving, abs=5e-4)
        assert row["textbook"] == approx(textbook, abs=5e-3)


@pytest.mark.parametrize(("model", "expected"), [("independent", 2331), ("exclusive", 452)])
def test_figure_1_with_calibrated_boundaries(model, expected):
    result = plan(replace(presets.figure_1(model=model), boundaries="calibrated"))
    assert result.expected_cost == approx(expected, rel=0.01)
    assert result.expected_cost <= 2355
    assert result.table()["false_alarm"].max() <= 0.01
    assert result.table()["miss"].max() <= 1e-6


def test_figure_2():
    table = paper.figure_2().set_index("least_cost")
    assert table.loc[[10, 90], "index"].tolist() == approx([561.3200, 1007.0518], abs=5e-5)
    assert table.loc[98, ["wald", "best"]].tolist() == approx([1053.0092, 1052.8112], abs=5e-5)
    assert table.loc[[10, 90, 98], "gain_over_index"].tolist() == [0, 0, 0]
    assert table.loc[98, "gain_over_wald"] == approx(1 - 1052.8112 / 1053.0092, rel=1e-3)


def test_figure_3():
    table = paper.figure_3().pivot(index="theta", columns="test", values="expected_samples")
    listed = table.loc[[14, 18, 19, 20, 21, 24, 30]]
    sprt = [6.4223, 19.0189, 36.6195, 72.7815, 36.7336, 10.0324, 4.2948]
    sglrt = [4.7774, 18.2496, 32.4295, 46.3061, 31.8987, 8.7066, 2.9087]
    assert listed["sprt"].tolist() == approx(sprt, abs=5e-5)
    assert listed["sglrt"].tolist() == approx(sglrt, abs=5e-5)
    assert table.loc[[10, 19, 20], "salrt"].tolist() == approx([2.7, 59, 139], rel=0.05)
    assert (table["salrt"] > table["sglrt"]).all()  # the paper has it fastest outside (18, 22)


def test_lais_boundary_misses_the_error_rates_that_the_paper_states():
    table = paper.figure_3_errors()[FIGURES[2:]]
    assert table.loc["sglrt", "lai"].tolist() == approx([0.03675, 0.03895], abs=5e-6)
    assert table.loc["sglrt", "schwarz"].tolist() == approx([0.002114, 0.002396], abs=5e-7)


def test_the_sprt_is_faster_at_the_hypotheses_when_the_true_error_rates_are_equal():
    table = paper.figure_3_errors()[FIGURES[:2]]
    assert table.loc["sprt", "calibrated"].mean() == approx(33.7, rel=0.01)
    assert table.loc["sglrt", "calibrated"].mean() == approx(36, rel=0.03)


def test_the_two_rules_disagree():
    independent = preset("rules-disagree")
    first, second = plan(independent), plan(vary(independent, "model", "exclusive"))
    assert (first.order, first.expected_cost) == (list("BAC"), approx(149.9305, abs=5e-5))
    assert (second.order, second.expected_cost) == (list("ABC"), approx(131.7699, abs=5e-5))
    assert first.cost("other_rule") == first.cost(second.order)


def test_walds_formula_picks_the_wrong_order():
    exact = plan(preset("wald-misleads"))
    textbook = plan(replace(exact.scenario, sample_sizes="wald"))
    assert (exact.order, textbook.order) == (["B", "A"], ["A", "B"])
    found = [exact.expected_cost, exact.cost("wald").value, textbook.expected_cost]
    assert np.round(found, 4).tolist() == [11.4761, 15.4301, 15.4301]
