"""No end of any slider breaks a page: it shows results, or a message that names a limit."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from anomaly_core import preset, vary
from anomaly_core.model.parameters import PARAMETERS
from anomaly_core.model.presets import figure_1
from anomaly_lab.shell.frame import PAGES
from anomaly_lab.shell.sidebar import STEPS

QUICK = {"Sweep": "probes", "Simulated runs": 200}


def where_it_shows(name):
    small = figure_1(2)
    if name in ("dispersion", "sigma"):
        return vary(small, "family", {"dispersion": "negative_binomial", "sigma": "gaussian"}[name])
    if name == "gap":
        return vary(vary(small, "family", "gaussian"), "rates", (-5, 5))
    return vary(preset("figure-3"), "components", 2) if name == "observation_cost" else small


def push(user, name, end):
    value = STEPS[name][end]
    ranged = name in ("costs", "rates")
    return user.set("select_slider", PARAMETERS[name].label, (value, value) if ranged else value)


def check(user):
    assert user.page.exhibits or "limit" in user.said("error")
    assert " nan" not in user.said("header", "markdown", "caption", "metric").lower()


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("name", STEPS)
def test_each_end_on_every_page(visit, name, end):
    user = push(visit("Lessons", where_it_shows(name), QUICK), name, end)
    assert not user.app.error
    for title in PAGES:
        check(user.go(title))


@settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(
        st.sampled_from(["costs", "prior", "rates", "ratio", "alpha", "beta", "probes"]),
        st.sampled_from([0, -1]),
        min_size=3,
    )
)
def test_several_ends_at_once(visit, ends):
    user = visit("Lessons", figure_1(3), QUICK)
    for name, end in ends.items():
        push(user, name, end)
    for title in ("Overview", "Live run", "Compare policies", "What if"):
        check(user.go(title))
