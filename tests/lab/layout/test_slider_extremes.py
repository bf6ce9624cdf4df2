"""At each end of every slider, every page with a sidebar shows its exhibit, or a named refusal."""

import pytest

from anomaly_core import preset, vary
from anomaly_core.families import FAMILIES, parameters_of
from anomaly_core.model import PARAMETERS, figure_1, slide, slider_value
from anomaly_lab.layout.sliders import STEPS

# Each page, a view of it that is quick to work out, and the exhibit that is its answer.
PAGES = {
    "Overview": ({}, "board"),
    "Live run": ({"rival": "switching"}, "player"),
    "Compare policies": ({"runs": "200"}, "chart"),
    "Single test": ({}, "chart"),
    "What if": ({"sweep": "probes"}, "chart"),
}
# (setting, page) → what its message must say. Everywhere else there is no error at all.
REFUSALS = {
    (("gap", 0.01), "Live run"): "the limit for following this policy is 2,000,000",
    (("sigma", 1000), "Live run"): "the limit for following this policy is 100,000",
    (("gap", 0.01), "Single test"): "too many to draw",
    ("slowest", "Single test"): "too many to draw",
    ("slowest", "Live run"): "the limit for following this policy is 2,000,000",
}
TOGETHER = {
    "slowest": {"rates": 0.002, "ratio": 1.01, "alpha": 1e-9, "beta": 1e-9},
    "quickest": {"rates": 1e7, "ratio": 10, "alpha": 0.2, "beta": 0.2, "probes": 20},
    "nothing at stake": {"costs": 0, "prior": 0, "ratio": 0.1},
    "certain": {"costs": 1000, "prior": 1, "rates": 0.002, "ratio": 0.1},
}


def where_it_shows(name):
    small = figure_1(2)
    for family, kind in FAMILIES.items():
        if name in parameters_of(kind):
            return vary(small, "family", family)
    if name == "gap":
        return vary(vary(small, "family", "gaussian"), "rates", (-5, 5))
    return vary(preset("figure-3"), "components", 2) if name == "observation_cost" else small


def handles(scenario, name, value):
    return (value, value) if isinstance(slider_value(scenario, name), tuple) else value


def check_every_page(visit, scenario, setting):
    for title, (view, exhibit) in PAGES.items():
        user, refusal = visit(title, scenario, **view), REFUSALS.get((setting, title))
        if refusal:
            assert refusal in user.said("error"), title
        else:
            assert (user.said("error"), title) == ("", title)
            assert user.headline, title
            assert user.shown(exhibit), title
        assert " nan" not in user.said("header", "markdown", "caption", "metric").lower(), title


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("name", STEPS)
def test_each_end(visit, name, end):
    start, value = where_it_shows(name), STEPS[name][end]
    user = visit("Compare policies" if name == "switch_delay" else "Overview", start)
    user.set("select_slider", PARAMETERS[name].label, handles(start, name, value))
    assert slider_value(user.scenario, name) in (value, (value, value))
    check_every_page(visit, user.scenario, (name, value))


@pytest.mark.parametrize("setting", TOGETHER)
def test_several_ends_at_once(visit, setting):
    scenario = figure_1(3)
    for name, value in TOGETHER[setting].items():
        scenario = slide(scenario, name, handles(scenario, name, value))
    check_every_page(visit, scenario, setting)
