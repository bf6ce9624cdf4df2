from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from anomaly_core import (
    InputError,
    curve,
    order_margins,
    plan,
    preset,
    rank_changes,
    regret,
    sensitivity,
    simulate,
    sweep,
    vary,
)
from anomaly_core.model.scenario import MODELS


def test_a_sweep_of_two_axes_has_a_plan_for_each_point():
    scenario = preset("dos")
    table = sweep(scenario, {"probes": [1, 2], ("edge-1", "cost"): [5, 500]})
    assert table.iloc[:, :2].to_numpy().tolist() == [[1, 5], [1, 500], [2, 5], [2, 500]]
    for _, row in table.iterrows():
        changed = vary(scenario, "cost", row["edge-1: cost"], "edge-1")
        result = plan(replace(changed, probes=row["probes"]))
        expected = [result.expected_cost, result.saving, result.total_time.value]
        assert row[["cost", "saving", "total_time"]].tolist() == approx(expected)
        assert row["miss"] == approx(result.table()["miss"].mean())
        assert (row["method"], row["cost_margin"]) == ("exact", 0)


def test_an_invalid_point_is_explained_and_does_not_stop_the_others():
    table = sweep(preset("figure-1"), {"ratio": [1, 1.5]})
    assert "must differ" in table["problem"][0]
    assert pd.isna(table["cost"][0])
    assert table["cost"][1] == approx(2680.32)


def test_a_swept_policy_with_no_formula_is_simulated():
    row = sweep(preset("dos"), {"probes": [1]}, policy="switching", runs=4_000).iloc[0]
    drawn = simulate(preset("dos"), runs=8_000, seed=5, policies=["switching"]).cost("switching")
    assert row["method"] == "simulation"
    assert row["cost"] == approx(drawn.value, abs=2 * (drawn.margin + row["cost_margin"]))


@pytest.mark.parametrize(
    "axes", [{"colour": [1]}, {("A", "name"): [1]}, {("Z", "cost"): [1]}, {"prior": []}]
)
def test_a_bad_axis_is_refused(axes):
    with pytest.raises(InputError):
        sweep(preset("wald-misleads"), axes)


def test_sensitivity_plans_each_change_afresh():
    scenario = preset("figure-1")
    table = sensitivity(scenario)
    assert table["swing"].is_monotonic_decreasing
    ends = table.fillna({"component": "all"}).set_index(["component", "input"]).iloc[:, :2]
    assert ends.loc["all", "cost"].tolist() == approx([0.9 * 2680.32, 1.1 * 2680.32])
    for field, changes in [("gap", ("ratio", 1.45, 1.55)), ("prior", ("prior", 0.72, 0.88))]:
        expected = [plan(vary(scenario, changes[0], value)).expected_cost for value in changes[1:]]
        assert ends.loc["all", field].tolist() == approx(expected)
    assert table["component"].nunique() == 3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_the_order_changes_just_past_each_margin_and_not_before(drawn_scenario, model, seed):
    scenario = drawn_scenario(seed, model)
    order = plan(scenario).order
    for _, row in order_margins(scenario).iterrows():
        for field, most in (("cost", 1e9), ("prior", 1)):
            for edge, outwards in ((row[f"{field}_min"], -1e-6), (row[f"{field}_max"], 1e-6)):
                within = vary(scenario, field, min(edge, most) * (1 - outwards), row["name"])
                assert plan(within).order == order
                if 0 < edge < most:
                    beyond = vary(scenario, field, edge * (1 + outwards), row["name"])
                    assert plan(beyond).order != order


def test_being_right_leaves_no_regret():
    result = regret(preset("figure-1"), preset("figure-1"))
    assert result.regret == 0
    assert result.promised == result.actual == result.informed
    assert result.actual.value == approx(2680.32)


def test_wrong_priors_cost_what_the_wrong_order_costs():
    assumed, truth = preset("dos"), vary(preset("dos"), "prior", 0.001, "core-1")
    result, informed = regret(assumed, truth), plan(truth)
    assert result.actual == informed.cost(plan(assumed).order)
    assert result.regret == approx(result.actual.value - informed.expected_cost)
    assert result.regret > 0


def test_wrong_rates_break_the_error_limits(single):
    result = regret(single(), single(theta0=11, theta1=14))
    points = curve(single(), [11, 14])
    assert result.errors["false_alarm"][0] == approx(points["p_abnormal"][0])
    assert result.errors["miss"][0] == approx(1 - points["p_abnormal"][1])
    assert result.errors["false_alarm"][0] > result.errors["alpha"][0]
    assert result.actual.value == approx(points["expected_samples"][1] / 2)


def test_the_truth_must_describe_the_same_components(single):
    with pytest.raises(InputError, match="same components"):
        regret(single(), single(name="b"))
    with pytest.raises(InputError, match="true family"):
        regret(single(), single(family="exponential"))


def test_rank_changes_follow_components_by_name():
    before = preset("rules-disagree")  # B, A, C
    after = vary(vary(before, "components", 2), "cost", 1_000, "A")
    table = rank_changes(plan(before), plan(after)).set_index("name")
    assert table["moved_up"].dropna().to_dict() == {"A": 1, "B": -1}
    assert table.loc["C", "rank_before"] == 3
    assert pd.isna(table.loc["C", "rank_after"])
