"""What each page says about the paper's example, against the reference values."""

from dataclasses import replace

import pytest

from anomaly_core import preset, vary
from anomaly_core.model.presets import PRESETS


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_works_on_the_main_pages(visit, name):
    user = visit().set("selectbox", "Scenario", name)
    assert user.scenario == preset(name)
    for title in ("Overview", "Live run", "Compare policies"):
        assert not user.go(title).app.error
        assert user.shown("chart") or user.shown("player") or user.shown("board")


@pytest.mark.parametrize("title", ["Live run", "Compare policies", "What if"])
def test_pages_say_where_switching_is_not_defined(visit, title):
    user = visit(title, preset("figure-3"), rival="switching", tab="switching")
    assert "SPRT only" in user.said("info")


@pytest.mark.parametrize("title", ["Single test", "What if"])
def test_an_exclusive_composite_scenario_with_two_probes(visit, title):
    scenario = replace(vary(preset("roq"), "components", 3), probes=2)
    user = visit(
        title, vary(scenario, "model", "exclusive"), sweep="probes", tests="1", formula="1"
    )
    assert not user.app.error
    assert user.shown("chart")
