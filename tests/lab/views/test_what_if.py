import html
import re

import numpy as np
import pytest

from anomaly_core import plan, preset, vary
from anomaly_core.common import format_number, format_percent
from anomaly_core.model.presets import figure_1
from anomaly_lab.compute import time_budgets
from anomaly_lab.export.report import report
from anomaly_lab.views.what_if.sweep_charts import MEASURES

FIGURE_1 = preset("figure-1")


def test_a_sweep_of_k_ends_on_the_reference_value(visit):
    user = visit("What if", FIGURE_1, sweep="components")
    assert user.headline.endswith("to 64,264 as the number of components goes from 2 to 50")
    assert user.shown("chart")[0].data[0]["y"][-1] == pytest.approx(64264.2806)


def test_every_parameter_sweeps_and_every_figure_draws(visit):
    user = visit("What if", figure_1(2))
    for at in range(1, len(user.find("selectbox", "Parameter").options)):
        user.find("selectbox", "Parameter").select_index(at)
        assert np.isfinite(user.run().shown("chart")[0].data[0]["y"]).all()
    user.set("selectbox", "Second parameter", "prior")
    for figure in MEASURES:
        charts = user.set("selectbox", "Show", figure).shown("chart")
        assert len(charts) == 1 + (figure == "errors")
        assert all(np.isfinite(chart.data[0]["z"]).all() for chart in charts)


def test_a_heatmaps_words_are_about_the_cells_that_it_shows(visit):
    user = visit("What if", figure_1(2), sweep="probes", policy="switching", **{"and": "prior"})
    cells = user.shown("chart")[0].data[0]["z"]
    assert user.headline.endswith(
        f"between {format_number(cells.min())} and {format_number(cells.max())}"
    )
    assert "band" not in user.shown("note")[0].lower()
    for chart in user.look(show="errors", policy="index", sweep="ratio").shown("chart"):
        rate = chart.layout["title"]["text"].removeprefix("Mean ")
        least = html.escape(format_percent(10 ** chart.data[0]["z"].min()))
        assert re.search(f"{rate} (lies between|stays at) {least}", user.headline)


def test_the_opening_range_of_a_drop_stays_above_zero(visit):
    user = visit("What if", vary(figure_1(2), "ratio", 0.4), sweep="gap")
    assert "falls from" in user.headline
    assert not user.app.warning


def test_a_curve_is_said_to_fall_only_if_it_falls(visit):
    assert "falls from" in visit("What if").headline
    peak = {"sweep": "field", "sweep-field": "theta1", "sweep-checkout-theta1-from": "1"}
    assert "lies between" in visit("What if", **peak).headline


def test_asking_backwards_gives_a_value_that_can_be_taken_over(visit):
    scenario = preset("rules-disagree")
    user = visit("What if", scenario, tab="backwards")
    goal = user.find("number_input", "Under (cost)").value
    fewest = next(m for m in range(1, 11) if plan(vary(scenario, "probes", m)).expected_cost < goal)
    assert user.headline == f"To bring the expected cost under {goal:,.0f}, use {fewest} probes"

    user.look(by="ratio").press("Use this value")
    assert plan(user.scenario).expected_cost < goal
    assert f"is under {goal:,.0f} already" in user.headline

    user.look(by="alpha", bring="total_time", **{"under-total-time": "1"})
    assert user.headline.startswith("No false-alarm limit from 1e-9 to 0.1 brings the search time")
    assert "The lowest is" in user.said("markdown")


@pytest.mark.parametrize("tab", ["sweep", "backwards"])
def test_a_range_with_nothing_possible_in_it_says_why(visit, tab):
    slot = "sweep" if tab == "sweep" else "by"
    query = {slot: "prior", f"{slot}-prior-from": "2", f"{slot}-prior-to": "3"}
    assert "left out. prior is" in visit("What if", figure_1(2), tab=tab, **query).said("warning")


def test_impossible_points_are_named_and_the_rest_drawn(visit):
    user = visit("What if", figure_1(2)).set("selectbox", "Parameter", "prior")
    user.set("number_input", "To", 2.0)
    assert "left out. prior is" in user.said("warning")
    assert user.shown("chart")


@pytest.mark.parametrize("tab", ["sweep", "switching"])
def test_a_sweep_that_would_take_too_long_is_refused_and_offered_as_python(visit, monkeypatch, tab):
    monkeypatch.setattr(time_budgets, "_SWEEP_TRIAL", -1)
    monkeypatch.setattr(time_budgets, "_SWEEP_SECONDS", -1)
    user = visit("What if", tab=tab, seed="77")  # a seed for which no result is kept yet
    assert "This sweep would take about" in user.said("error")
    assert not user.shown("chart")
    assert "lab.sweep(" in user.page.snippets[0]


def test_a_baseline_shows_the_deltas_and_who_moved(visit):
    user = visit("What if", preset("rules-disagree"), tab="baseline")
    user.press("Pin this scenario").set("segmented_control", "Anomaly model", "exclusive")
    assert (
        user.headline
        == f"The cost falls by {1 - 131.7699 / 149.9305:.1%}; 2 components changed rank"
    )
    assert user.press("Back to the baseline").scenario == preset("rules-disagree")


def test_the_cost_is_proportional_to_the_costs(visit):
    tornado, _ = visit("What if", FIGURE_1, tab="sensitivity").shown("chart")
    at = tornado.layout["yaxis"]["ticktext"].index("<b>All</b>: cost per step")
    assert [bars["x"][at] for bars in tornado.data] == pytest.approx([-0.1, 0.1])


def test_being_right_costs_what_was_promised_and_being_wrong_breaks_beta(visit):
    user = visit("What if", FIGURE_1, tab="wrong")
    assert user.shown("metrics")[0][2].note == "10 of 10 over the limit"
    user.set("slider", "True size of the change, θ¹ − θ⁰", 100)
    assert user.headline == "If every input is right, the plan costs 2,680, as it promises"
    user.type_over("truth", {("node-10", "prior"): 0.01})
    assert float(user.app.metric[0].value) > 0


def test_switching_pays_until_a_small_delay(visit):
    user = visit("What if", FIGURE_1, tab="switching")
    assert user.headline.startswith(
        "Switching with no delay saves 14%, and stops paying by a delay of"
    )
    assert "not claim that it is optimal" in user.said("markdown")


def test_the_best_design_is_applied_with_one_click_and_undone_with_another(visit):
    user = visit("What if", tab="design")
    assert user.headline == "The best design cuts the total cost from $3,633 to $1,617"
    assert "Fix checkout and reviews without testing them" in user.said("markdown")
    assert plan(user.press("Apply the best design").scenario).total_cost == pytest.approx(
        1617.1, abs=0.1
    )
    assert user.headline.startswith("This is already the best design")
    assert user.press("Undo").scenario == preset("shop")


def test_a_bad_price_is_explained_and_stays_in_its_field(visit):
    user = visit("What if", FIGURE_1, tab="design")
    assert "say what a wrong verdict costs" in user.headline
    user.app.text_input(key="design miss_cost").set_value("-5")
    assert "The price was not changed" in user.run().said("error")
    assert (user.app.text_input(key="design miss_cost").value, user.scenario) == ("-5", FIGURE_1)
    user.app.text_input(key="design miss_cost").set_value("$20,000")
    assert (user.run().scenario.cost_unit, user.scenario.components[0].miss_cost) == ("$", 20_000)


def test_a_sweep_of_alpha_without_prices_warns_and_offers_them(visit):
    user = visit("What if", FIGURE_1, sweep="alpha")
    assert "Looser limits only look cheaper" in user.said("warning")
    assert [field.label for field in user.app.main.text_input] == [
        "Cost of a false alarm",
        "Cost of a miss",
    ]


def test_the_study_has_a_section_and_a_table_for_each_chosen_analysis(visit):
    user = visit("What if", tab="report", include="guesses,bad-day,sensitivity")
    _, *sections = report(user.page).split("<h2>")
    titles = [section.partition("<")[0] for section in sections[:5]]
    assert titles == ["Best design", "Rough guesses", "A bad day", "Sensitivity", "The inputs"]
    assert all("<table>" in section for section in sections[:5])
