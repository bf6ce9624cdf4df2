import pandas as pd
import pytest

from anomaly_core import plan, preset, vary
from anomaly_core.model.presets import figure_1
from anomaly_core.storage import component_table, to_json
from anomaly_core.storage.links import from_token, to_token
from anomaly_lab.shell import editor
from anomaly_lab.shell.state import Session
from anomaly_lab.shell.widgets import with_edits

K, OPEN = "Components, K", "Open a scenario or a table"


def test_sliders_reach_the_papers_other_experiments_and_survive_page_switches(visit):
    user = (
        visit().set("select_slider", K, 50).set("segmented_control", "Anomaly model", "exclusive")
    )
    user.set("number_input", "Seed", 7).go("Lessons").go("Overview")
    assert user.app.metric[0].value == "2,715"
    assert (user.find("select_slider", K).value, user.page.seed) == (50, 7)
    assert (user.press("Reset").scenario, user.page.seed) == (preset("figure-1"), 0)


def test_tests_and_boundaries(visit):
    user = visit().set("segmented_control", "Boundaries", "calibrated")
    assert user.app.metric[0].value == "2,331"
    user.set("segmented_control", "Sequential test", "sglrt")
    user.set("segmented_control", "Boundaries", "lai")
    assert user.find("select_slider", "Cost per observation").value == 0.001
    assert user.set("segmented_control", "Sequential test", "sprt").scenario.boundaries == "wald"


def test_a_slider_says_what_it_does_to_an_own_table_and_gives_it_back(visit, awkward):
    user = visit(scenario=awkward).set("select_slider", K, 2)
    assert "cut short, to 2 of 6" in user.said("warning")
    assert user.set("select_slider", K, 6).scenario == awkward
    user.set("select_slider", "Cost per step, c", (0, 0))
    assert user.press("Undo").scenario == awkward
    user.set("selectbox", "Scenario", "dos")
    assert user.press("Undo").scenario == awkward


def test_a_link_that_sliders_made_is_changed_without_a_warning(visit):
    user = visit("Overview", vary(preset("figure-1"), "components", 7))
    assert user.set("select_slider", "Prior, π", 0.3).said("warning") == ""
    assert user.scenario.components[6].prior == 0.3


def test_an_impossible_slider_value_is_refused(visit):
    user = visit().set("selectbox", "Observations", "bernoulli")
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


def test_an_invalid_table_is_kept_until_it_is_mended(visit):
    state = Session(scenario=figure_1(2, "exclusive"), editing=True)
    editor.take(state, component_table(state.scenario).assign(prior=[0.6, 0.2]))
    user = (
        visit(state={"session": state}).set("select_slider", "Probes at once, M", 2).go("Live run")
    )
    assert "priors sum to 0.8" in user.said("error")
    user.press("Rescale the priors")
    assert [c.prior for c in user.scenario.components] == pytest.approx([0.75, 0.25])
    assert user.scenario.probes == 2
    assert not user.app.error


def link_of(user):
    return {key: "".join(value) for key, value in user.app.query_params.items()}


def test_the_address_restores_scenario_and_seed(visit, awkward):
    first = visit(scenario=awkward).set("select_slider", "Probes at once, M", 2)
    first.set("number_input", "Seed", 12)
    second = visit(**link_of(first))
    assert (second.scenario, second.page.seed) == (first.scenario, 12)
    assert second.scenario.probes == 2


@pytest.mark.parametrize(
    "query", [{"s": to_token(preset("dos"))[:-9]}, {"s": "2.x"}, {"seed": "-1"}]
)
def test_a_damaged_link_gives_a_notice_and_the_default(visit, query):
    user = visit(**query)
    assert "link" in user.said("warning")
    assert from_token(link_of(user)["s"]) == user.scenario == preset("figure-1")


def test_a_scenario_too_large_for_a_link_offers_its_file(visit):
    user = visit("Lessons", state={"session": Session(scenario=figure_1(3_000))})
    assert "too large for a link" in user.said("warning")
    assert user.app.sidebar.download_button[-1].label == "Save scenario"
    assert "ask for its file" in visit("Lessons", **link_of(user)).said("warning")


def test_two_users_share_nothing(visit):
    one, other = visit(), visit()
    one.set("select_slider", K, 3)
    assert other.run().app.metric[0].value == "2,680"
    cost = plan(vary(preset("figure-1"), "components", 3)).expected_cost
    assert one.run().app.metric[0].value == f"{cost:.1f}"
