import pandas as pd
import pytest

from anomaly_core import plan, preset, vary
from anomaly_core.model import PARAMETERS, PRESETS, column, figure_1
from anomaly_core.storage import to_json
from anomaly_lab.layout.widgets import with_edits
from anomaly_lab.markup import literal

K, PICKER, OPEN = "Components, K", "Apply the sliders to", "Open a scenario or a table"
CAP = "Most readings per test"


def cost_shown(user):
    return user.shown("board")[0]["policies"][0]["cost"]


def test_sliders_reach_the_papers_other_experiments_and_survive_page_switches(visit):
    user = visit().set("selectbox", "Scenario", "figure-1").set("select_slider", K, 50)
    user.set("segmented_control", "Anomaly model", "exclusive").go("Lessons").go("Overview")
    assert cost_shown(user) == pytest.approx(2715, rel=1e-3)
    assert user.find("select_slider", K).value == 50
    assert (user.press("Reset").scenario, user.page.seed) == (preset("shop"), PRESETS["shop"].seed)


def test_tests_and_boundaries(visit):
    user = visit(scenario=figure_1()).set("segmented_control", "Boundaries", "calibrated")
    assert round(cost_shown(user)) == 2331
    user.set("segmented_control", "Sequential test", "sglrt")
    user.set("segmented_control", "Boundaries", "lai")
    assert user.find("select_slider", "Lai's observation cost").value == 0.001
    assert user.set("segmented_control", "Sequential test", "sprt").scenario.boundaries == "wald"


def test_the_sliders_move_the_picked_component_alone_on_every_page(visit):
    user, prior = visit(), PARAMETERS["prior"].label
    assert user.find("select_slider", prior).value == (0.05, 0.5)
    user.set("selectbox", PICKER, "checkout").go("Live run")
    assert user.find("select_slider", prior).value == 0.15
    user.set("select_slider", PARAMETERS["ratio"].label, 3)
    assert user.scenario == vary(preset("shop"), "theta1", 6, "checkout")
    assert user.go("Overview").headline.startswith("Test the checkout service first")
    assert visit(**user.address).find("selectbox", PICKER).value == "checkout"
    user.set("selectbox", PICKER, "")
    assert user.find("select_slider", PARAMETERS["ratio"].label).value == (1.5, 3)


def test_a_picked_component_that_is_dropped_gives_the_sliders_back_to_all(visit):
    user = visit(only="shipping").set("select_slider", K, 3)
    assert (user.find("selectbox", PICKER).value, user.said("warning")) == ("", "")


def test_an_exclusive_prior_moves_only_for_one_component(visit):
    user, prior = visit(scenario=preset("figure-1b")), PARAMETERS["prior"].label
    assert user.find("select_slider", prior).disabled
    user.set("selectbox", PICKER, "node-1").set("select_slider", prior, 0.55)
    assert column(user.scenario, "prior").tolist() == [0.55] + [0.05] * 9


def test_a_slider_says_what_it_does_to_an_own_table_and_gives_it_back(visit, awkward):
    user = visit(scenario=awkward).set("select_slider", K, 2)
    assert "Only the first 2 of your 6 components" in user.said("warning")
    assert user.set("select_slider", K, 6).scenario == awkward
    user.set("select_slider", "Cost per step, c", (0, 0))
    assert user.press("Undo").scenario == awkward
    user.set("selectbox", "Scenario", "dos")
    assert user.press("Undo").scenario == awkward
    user.set("selectbox", PICKER, "007").set("select_slider", "Cost per step, c", 0)
    assert user.said("warning") == ""


def test_an_impossible_slider_value_is_refused(visit):
    user = visit(scenario=figure_1()).set("selectbox", "Observations", "bernoulli")
    before = user.scenario
    user.set("select_slider", "Abnormal mean, θ¹/θ⁰", 10)
    assert "theta1" in user.said("error")
    assert user.scenario == before
    assert user.find("select_slider", "Abnormal mean, θ¹/θ⁰").value == 1.5


def test_files_open_and_a_bad_one_changes_nothing(visit, awkward):
    user = visit().upload(OPEN, "mine.json", to_json(awkward).encode())
    assert user.scenario == awkward
    user.upload(OPEN, "bad.csv", b"name,cost,prior,theta0,theta1\nA,1,0.5,3,3\n")
    assert "bad.csv: Component &quot;A&quot;: theta0 and theta1 are both 3" in user.said("error")
    assert user.scenario == awkward
    user.upload(OPEN, "good.csv", b"Name;Cost;Prior;theta0;theta1\nA;1,5;50%;3;4\n")
    assert (user.scenario.components[0].cost, user.scenario.components[0].prior) == (1.5, 0.5)


def test_edits_apply_in_the_editors_own_numbering():
    table = pd.DataFrame({"name": ["a", "b"], "cost": [1.0, 2.0]})
    edits = {"edited_rows": {"1": {"cost": 5}}, "deleted_rows": [0], "added_rows": [{"name": "c"}]}
    edited = with_edits(table, edits)
    assert edited.fillna(-1).values.tolist() == [["b", 5], ["c", -1]]


def test_two_users_share_nothing(visit):
    one, other = visit(), visit()
    one.set("select_slider", K, 3)
    assert cost_shown(other.run()) == plan(preset("shop")).expected_cost
    assert cost_shown(one.run()) == plan(vary(preset("shop"), "components", 3)).expected_cost


def test_choosing_a_test_says_what_happens_to_the_boundaries(visit):
    user = visit(scenario=figure_1(2)).set("segmented_control", "Sequential test", "sglrt")
    assert "the SGLRT uses calibrated boundaries, and the SPRT used Wald" in user.said("warning")
    user.set("segmented_control", "Sequential test", "sprt")
    assert (user.scenario.test, user.scenario.boundaries) == ("sprt", "calibrated")
    assert "The SPRT keeps calibrated boundaries" in user.said("warning")
    assert "With calibrated boundaries." in user.said("caption")
    assert user.press("Undo").press("Undo").scenario == figure_1(2)


def test_stop_when_found_and_the_cap_travel_and_can_be_undone(visit):
    user = visit(scenario=figure_1(2))
    assert "stop" not in [toggle.key for toggle in user.app.toggle]
    exclusive = user.set("segmented_control", "Anomaly model", "exclusive").scenario
    user.set("toggle", "Stop when found", True).set("number_input", CAP, 40)
    user.set("selectbox", PICKER, "node-2").set("number_input", CAP, None)
    assert [c.max_samples for c in user.scenario.components] == [40, None]
    assert (visit(**user.address).scenario, user.scenario.stop) == (user.scenario, "found")
    assert user.set("segmented_control", "Anomaly model", "independent").scenario.stop == "all"
    for _ in range(4):
        user.press("Undo")
    assert user.scenario == exclusive


def test_prices_and_units_are_typed_for_all_components_or_for_one(visit):
    user = visit(scenario=figure_1(2)).set("text_input", "Cost of a miss", "$1,500")
    user.set("selectbox", PICKER, "node-1").set(
        "text_input", f"Cost of a miss, for {literal('node-1')}", "20k"
    )
    priced = user.set("text_input", "Time unit", "hour").scenario
    assert [c.miss_cost for c in priced.components] == [20_000, 1_500]
    assert (priced.cost_unit, priced.step_unit) == ("$", "hour")
    assert visit(**user.address).scenario == priced
    for text, reason in (("-5", "-5"), ("lots", "is not an amount"), ("1e30", "1e+30")):
        user.set("text_input", "Cost of a probe", text)
        assert reason in user.said("error")
        assert (user.find("text_input", "Cost of a probe").value, user.scenario) == (text, priced)
    assert user.press("Undo").press("Undo").press("Undo").scenario == figure_1(2)
