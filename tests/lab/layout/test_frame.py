from dataclasses import replace

import pytest

from anomaly_core import preset
from anomaly_lab.components import board
from anomaly_lab.compute import dispatch
from anomaly_lab.export.report import report
from anomaly_lab.layout import sidebar


def test_a_quick_answer_goes_ahead_of_the_controls_and_a_slow_one_after(visit, monkeypatch):
    user, drawn = visit(), []
    monkeypatch.setattr(board, "show", lambda *_, **__: drawn.append("answer"))
    monkeypatch.setattr(sidebar, "_test", lambda _: drawn.append("controls"))
    monkeypatch.setattr(dispatch, "_QUIET_SECONDS", 1e9)
    user.set("select_slider", "Components, K", 11)
    assert drawn == ["answer", "controls"]
    monkeypatch.setattr(dispatch, "_QUIET_SECONDS", 0)
    user.set("select_slider", "Components, K", 12)
    assert drawn[2:] == ["controls", "answer"]


def test_a_fault_in_a_page_leaves_the_controls(visit, monkeypatch):
    user = visit()
    monkeypatch.setattr(board, "show", lambda *_, **__: 1 / 0)
    assert user.app.run().exception
    assert {"Reset", "Undo"} <= {button.label for button in user.app.button}


@pytest.mark.parametrize("title", ["Lessons", "Paper results", "Your data"])
def test_a_page_that_ignores_the_scenario_has_no_sidebar(visit, title):
    assert not visit(title).app.sidebar.children


def test_the_seed_and_the_switch_delay_show_only_where_they_matter(visit):
    def shown(user):
        controls = [*user.app.sidebar.number_input, *user.app.sidebar.select_slider]
        return {control.key for control in controls} & {"Seed", "switch_delay"}

    user = visit()
    assert shown(user) == set()
    assert shown(user.go("Live run")) == {"Seed"}
    assert shown(user.look(rival="switching")) == {"Seed", "switch_delay"}


def test_a_stand_in_is_announced_from_the_link_alone_and_in_the_report(visit):
    shop = preset("shop")
    parts = [replace(shop.components[0], origin="stand_in"), shop.components[1]]
    user = visit(scenario=replace(shop, components=parts))
    for title in ("Overview", "Live run", "What if"):
        assert "For checkout, a Gaussian test stands in" in user.go(title).said("warning")
    assert "These results are estimates" in report(user.page)
    assert not user.go("Lessons").said("warning")
    assert not user.go("Overview").press("Reset").shown("warning")
