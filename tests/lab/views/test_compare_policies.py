"""What each page says about the paper's example, against the reference values."""

from pytest import approx

from anomaly_core import preset
from anomaly_core.policies import POLICIES


def test_every_policy_is_compared_and_simulation_agrees(visit):
    user = visit("Compare policies", preset("figure-1"), all="1", figures="1", runs="2000")
    assert user.headline == "The index order costs 55% less than a random order"
    switching, index = user.shown("chart")[0].data[0]["x"][:2]
    assert 1 - switching / index == approx(0.14, abs=0.005)
    assert "“Likeliest first”" in user.said("caption")  # all priors are equal, so it ties
    table = user.shown("table")[0][0]
    assert set(table["policy"]) == {
        p.label for name, p in POLICIES.items() if name != "highest_prior"
    }
    table = table.dropna(subset="calculated")
    assert ((table["simulated"] - table["calculated"]).abs() < 2 * table["margin"]).all()


def test_the_comparison_opens_on_one_chart_and_folds_the_rest(visit):
    user = visit("Compare policies")
    (chart,) = user.shown("chart")
    switching, index = chart.data[0]["x"][:2]
    assert (index, 1 - switching / index) == (approx(3412.6978), approx(0.15, abs=0.005))
    assert "Textbook index" not in chart.layout["yaxis"]["ticktext"]
    user.look(rival="wald", luck="1", errors="1")
    assert "Textbook index" in user.shown("chart")[0].layout["yaxis"]["ticktext"]
    assert "Against “Textbook index”" in user.said("markdown")
    assert len(user.shown("chart")) == 5


def test_an_own_order_and_the_best_of_all_orders(visit):
    user = visit("Compare policies", preset("wald-misleads")).open("Set your own order")
    user.set("multiselect", "Test these first, in this order", ["A"]).open("Try every order")
    assert "Your order costs <b>15.43</b>" in user.said("markdown")
    assert "is B, A, at <b>11.48</b>" in user.said("markdown")
