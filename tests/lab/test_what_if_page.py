import numpy as np
import pytest

from anomaly_core import preset
from anomaly_core.model.presets import figure_1
from anomaly_lab.charts.sweeps import FIGURES
from anomaly_lab.shell import effort

TAB = "What if tab"


def test_a_sweep_of_k_ends_on_the_reference_value(visit):
    user = visit("What if")
    assert user.headline.endswith("to 64,264")
    assert user.shown("chart")[0].data[0]["y"][-1] == pytest.approx(64264.2806)


def test_every_parameter_sweeps_and_every_figure_draws(visit):
    user = visit("What if", figure_1(2))
    for at in range(1, len(user.find("selectbox", "Sweep").options)):
        user.find("selectbox", "Sweep").select_index(at)
        assert np.isfinite(user.run().shown("chart")[0].data[0]["y"]).all()
    user.set("selectbox", "And, for a heatmap", "prior")
    for figure in FIGURES:
        charts = user.set("selectbox", "Show", figure).shown("chart")
        assert [np.shape(chart.data[0]["z"]) for chart in charts] == [(9, 9)] * (
            1 + (figure == "errors")
        )


def test_impossible_points_are_named_and_the_rest_drawn(visit):
    user = visit("What if", figure_1(2)).set("selectbox", "Sweep", "prior")
    user.set("number_input", "To", 2.0)
    assert "left out. prior is" in user.said("warning")
    assert user.shown("chart")


@pytest.mark.parametrize("tab", ["sweep", "switching"])
def test_a_sweep_that_would_take_too_long_is_refused_and_offered_as_python(visit, monkeypatch, tab):
    monkeypatch.setattr(effort, "_SWEEP_TRIAL", -1)
    monkeypatch.setattr(effort, "_SWEEP_SECONDS", -1)
    user = visit("What if", state={TAB: tab})
    assert "This sweep would take about" in user.said("error")
    assert not user.shown("chart")
    assert "lab.sweep(" in user.page.snippets[0]


def test_a_baseline_shows_the_deltas_and_who_moved(visit):
    user = visit("What if", preset("rules-disagree"), {TAB: "baseline"})
    user.press("Pin this scenario").set("segmented_control", "Anomaly model", "exclusive")
    assert (
        user.headline
        == f"The cost falls by {1 - 131.7699 / 149.9305:.1%}; 2 components changed rank"
    )
    assert user.press("Back to the baseline").scenario == preset("rules-disagree")


def test_the_cost_is_proportional_to_the_costs(visit):
    tornado, _ = visit("What if", state={TAB: "sensitivity"}).shown("chart")
    at = tornado.layout["yaxis"]["ticktext"].index("cost per step")
    assert [bars["x"][at] for bars in tornado.data] == pytest.approx([-0.1, 0.1])


def test_being_right_costs_what_was_promised_and_being_wrong_breaks_beta(visit):
    user = visit("What if", state={TAB: "wrong"})
    assert user.shown("metrics")[0][2].note == "10 of 10 over the limit"
    user.set("slider", "True size of the change, θ¹ − θ⁰", 100)
    assert user.headline == "The plan promises 2,680 and really costs 2,680"
    user.open("truth overrides", {("node-10", "prior"): 0.01})
    assert float(user.app.metric[0].value) > 0


def test_switching_pays_until_a_small_delay(visit):
    user = visit("What if", state={TAB: "switching"})
    assert user.headline.startswith("Free switching saves 14%, and stops paying at a delay of")
    assert "not claim that it is optimal" in user.said("markdown")
