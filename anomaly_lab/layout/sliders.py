"""The sidebar's sliders. They change all components together, or one that the user picks."""

import math
from functools import partial
from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_core.common import format_number
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model import PARAMETERS, column, family_of, slide, slider_value
from anomaly_lab import glossary
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.widgets import decades, ladder, round_steps
from anomaly_lab.state.session import Session
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import synced_widget

_FINE = (1, 1.5, 2, 3, 4, 5, 6, 8)
# The values at which each slider can stop.
STEPS: dict[str, list[float]] = {
    "components": [*range(1, 31), 35, 40, 45, 50, 60, 80, 100, 150, 200, 300, 500, 1000],
    "costs": [0, 1, 2, 5, *range(10, 100, 10), 100, 120, *decades(150, 1000, _FINE)],
    "prior": [0, 0.01, 0.02, *(k / 20 for k in range(1, 20)), 0.99, 1],
    "rates": sorted({*decades(0.002, 1e7), *decades(1, 100, _FINE)}),
    "ratio": [0.1, 0.2, 0.5, 0.67, 0.8, 0.9, 1.01, 1.05, 1.1, 1.2, 1.3, 1.5, 1.75, 2, 3, 5, 10],
    "gap": decades(0.01, 1000),
    **{name: round_steps(*declared.typical) for name, declared in FAMILY_PARAMETERS.items()},
    "alpha": decades(1e-9, 0.2),
    "beta": decades(1e-9, 0.2),
    "observation_cost": decades(1e-6, 0.1),
    "probes": [*range(1, 11), 15, 20],
    "switch_delay": [*range(11), 15, 20, 50],
}
_HELP = {
    **{name: glossary.tip(name) for name in STEPS if name in glossary.TERMS},
    **{name: declared.about for name, declared in FAMILY_PARAMETERS.items()},
    "costs": glossary.tip("cost"),
    "rates": f"{glossary.tip('theta0')} The abnormal mean moves along with it.",
    "ratio": f"{glossary.tip('theta1')} The slider sets it as a multiple of the normal mean, so "
    "a value below 1 is a drop.",
    "gap": f"{glossary.tip('theta1')} The slider sets its distance from the normal mean.",
    "observation_cost": "This number sets Lai's and Schwarz's boundaries, in place of α and β. "
    "It is not a price, and is not added to the cost.",
}


def picked(scenario: Scenario) -> Linked:
    """Return the name of the component that the sliders apply to. It is empty for all of them."""
    return Linked("only", "", options=["", *scenario.names])


def move(state: Session, name: str, component: str | None, value: Any) -> None:
    """Set the parameter `name` to `value`, for one component or, with None, for all of them."""
    state.adjust(f"{name} {component}", lambda before: slide(before, name, value, component))
    if component is not None and not state.refused:
        state.dismiss()  # no whole column was changed, so there is nothing to warn of


def component_sliders(state: Session) -> None:
    """Draw the component picker, and a slider for each value that a component has."""
    scenario, only = state.scenario, picked(state.scenario)
    one = only.value or None
    with st.container(key="sliders-one" if one else "sliders-all"):
        synced_widget(
            st.selectbox,
            "Apply the sliders to",
            only.value,
            only.set,
            options=["", *scenario.names],
            format_func=lambda name: f"Only {name}" if name else "All components",
            help="Pick one component to change it alone. With all components, two handles mark "
            "the lowest and the highest value, and the values between them move in proportion.",
        )
        slider, units = partial(scenario_slider, state, component=one), units_of(scenario)
        if scenario.model == "exclusive" and (not one or len(scenario.components) == 1):
            about = f"{glossary.tip('exclusive')} Pick one component to change its share."
            slider("prior", format_func=_percent, disabled=True, help=about)
        else:
            slider("prior", format_func=_percent)
        slider(
            "costs",
            _cost_steps(scenario),
            format_func=lambda cost: units.cost(format_number(cost, 4)),
        )
        most = min(family_of(component).domain[1] for component in scenario.components)
        slider("rates", None if most > 1 else decades(0.001, 0.6, range(1, 10)))
        slider("gap" if slider_value(scenario, "ratio") is None else "ratio")
        for name in ("alpha", "beta", *FAMILY_PARAMETERS):
            slider(name)


def _percent(share: float) -> str:
    return f"{format_number(100 * share, 4)}%"


def _cost_steps(scenario: Scenario) -> list[float]:
    """Return steps that reach past the lowest and the highest cost, whatever their size."""
    costs = column(scenario, "cost")
    least, most = costs[costs > 0].min(initial=1), max(costs.max(), 1)
    below = decades(10 ** math.floor(math.log10(least)), 1)
    return [*below, *STEPS["costs"], *decades(1000, 10 ** math.ceil(math.log10(most) + 1e-9))]


def scenario_slider(
    state: Session,
    name: str,
    steps: list[float] | None = None,
    component: str | None = None,
    **options: Any,
) -> None:
    """Draw the slider for a parameter, unless the scenario lacks it or the page hides it."""
    if name in state.hidden or (value := slider_value(state.scenario, name, component)) is None:
        return
    # A widget cannot change its number of handles, and a late move must not reach another row.
    key = f"{name} ends" if isinstance(value, tuple) else f"{name} {component or ''}".strip()
    options = {"key": key, "help": _HELP[name], **options}
    apply = partial(move, state, name, component)
    ladder(PARAMETERS[name].label, value, apply, steps or STEPS[name], **options)
