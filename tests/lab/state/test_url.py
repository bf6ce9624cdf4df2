from dataclasses import replace

import pytest

from anomaly_core import preset, vary
from anomaly_core.model import PRESETS
from anomaly_core.model.presets import figure_1
from anomaly_core.storage import from_token, to_token
from anomaly_lab.state.session import Session
from anomaly_lab.state.view import like, one_of, several

K = "Components, K"


def test_a_visit_writes_nothing_and_a_change_writes_the_whole_link(visit, awkward):
    assert visit().address == {}
    first = visit("Live run", awkward).set("select_slider", "Probes at once, M", 2)
    second = visit("Live run", **first.set("number_input", "Seed", 12).address)
    assert (second.scenario, second.page.seed) == (replace(awkward, probes=2), 12)


def test_a_link_without_a_seed_opens_on_the_example(visit, awkward):
    assert visit().page.seed == PRESETS["shop"].seed
    assert visit(scenario=preset("dos")).page.seed == PRESETS["dos"].seed
    assert visit(scenario=preset("dos"), seed="0").page.seed == 0
    assert visit(scenario=awkward).page.seed == 0


@pytest.mark.parametrize(
    "query", [{"s": to_token(preset("dos"))[:-9]}, {"s": "2.x"}, {"seed": "-1"}]
)
def test_a_damaged_link_gives_a_notice_and_the_default(visit, query):
    user = visit(**query)
    assert "link" in user.said("warning")
    assert (user.scenario, user.page.seed) == (preset("shop"), PRESETS["shop"].seed)


@pytest.mark.parametrize(
    ("tab", "name", "text"),
    [
        ("baseline", "pin", "1.cut"),
        ("baseline", "pin", "too-large"),
        ("saved", "compare", '{"a":7}'),
        ("saved", "compare", "[1]"),
        ("wrong", "truth-typed", '[["cart","prior",NaN]]'),
        ("wrong", "truth-typed", '[["cart","prior","high"]]'),
    ],
)
def test_a_bad_value_falls_back_with_a_notice(visit, tab, name, text):
    user = visit("What if", tab=tab, **{name: text})
    assert f"value for &quot;{name}&quot; cannot be used" in user.said("warning")
    assert user.headline == visit("What if", tab=tab).headline
    assert not user.set("select_slider", K, 6).said("warning").count("cannot be used")
    assert name not in user.address


def test_a_choice_travels_as_its_value_and_only_while_it_is_not_the_default(visit):
    user = visit("Live run", rival="nobody")
    assert "rival" in user.said("warning")
    assert user.set("selectbox", "Rival policy", "highest_cost").address["rival"] == "highest_cost"
    assert "rival" not in user.set("selectbox", "Rival policy", "random").address


def test_the_pin_follows_the_user_and_a_tab_stays_with_its_page(visit):
    user = visit("What if", tab="baseline").press("Pin this scenario")
    link = user.go("Overview").set("select_slider", K, 5).address
    assert from_token(link["pin"]) == preset("shop")
    assert "tab" not in link
    assert "2 removed" in user.go("What if").headline
    assert visit(**link).go("What if").look(tab="baseline").headline == user.headline


def test_typed_cells_travel(visit):
    user = visit("What if", tab="wrong")
    before = user.headline
    user.type_over("truth", {("cart", "prior"): 0.9})
    assert visit("What if", **user.address).headline == user.headline != before
    assert user.press("Clear what I typed").headline == before


def test_names_with_commas_survive_in_a_list():
    names = ["a,b", "%2C", "100%", "é &=+"]
    assert several(one_of(names)).read(several(like("")).write(names)) == names


def test_what_is_too_large_for_a_link_is_said_and_still_works(visit):
    large = figure_1(3_000)
    large = replace(large, components=[replace(c, theta0=5, theta1=30) for c in large.components])
    large = replace(large, components=[replace(c, cost=c.cost**0.5) for c in large.components])
    user = visit("What if", state={"session": Session(scenario=large)}, tab="baseline")
    assert "too large for a link" in user.said("warning")
    assert user.app.sidebar.download_button[-1].label == "Save scenario"
    assert "This is the baseline" in user.press("Pin this scenario").headline
    assert "no room for" in user.said("warning")
    assert user.address["s"] == user.address["pin"] == "too-large"
    assert "ask for its file" in visit("What if", **user.address).said("warning")


def test_undo_and_redo_cover_sliders_presets_and_reset(visit):
    user, steps = visit(), []
    assert user.find("button", "Undo").disabled
    for change in (
        lambda: user.set("select_slider", K, 4),
        lambda: user.set("selectbox", "Scenario", "dos"),
        lambda: user.set("select_slider", K, 3),
        lambda: user.press("Reset"),
    ):
        steps.append((user.scenario, user.page.seed))
        change()
    for step in reversed(steps):
        assert (user.press("Undo").scenario, user.page.seed) == step
        assert from_token(user.address["s"]) == step[0]
    assert user.find("button", "Undo").disabled
    assert user.press("Redo").press("Redo").scenario == preset("dos")
    assert user.set("select_slider", K, 5).find("button", "Redo").disabled


def test_undo_goes_a_hundred_deep():
    state = Session()
    for probes in range(2, 112):
        state.adjust("probes", lambda before, probes=probes: vary(before, "probes", probes))
    for _ in range(120):
        state.undo()
    assert state.scenario.probes == 11
    for _ in range(120):
        state.redo()
    assert state.scenario.probes == 111
