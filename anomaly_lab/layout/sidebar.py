"""The scenario's controls, the same on every page."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_core.common import format_number
from anomaly_core.families import FAMILIES, FAMILY_PARAMETERS
from anomaly_core.model import (
    MODELS,
    PARAMETERS,
    PRESETS,
    PRICED_BOUNDARIES,
    SAMPLE_SIZES,
    column,
    family_of,
    is_shop,
    sequential_test_class,
    slide,
    slider_value,
)
from anomaly_core.sequential import TESTS
from anomaly_lab import glossary
from anomaly_lab.formatting import option_label, units_of
from anomaly_lab.layout import editor, prices, scenario_files
from anomaly_lab.layout.widgets import decades, ladder, round_steps
from anomaly_lab.state.session import MAX_SEED, Session, preset_names
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import synced_widget

_FINE = (1, 1.5, 2, 3, 4, 5, 6, 8)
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
    "ratio": f"{glossary.tip('theta1')} Here as a multiple of the normal mean: below 1 is a drop.",
    "gap": f"{glossary.tip('theta1')} Here as its distance from the normal mean.",
    "observation_cost": "Lai's and Schwarz's boundaries follow from this, not from α and β.",
}


def picked(scenario: Scenario) -> Linked:
    """The name of the component that the sliders move alone; empty while they move all."""
    return Linked("only", "", options=["", *scenario.names])


def move(state: Session, name: str, component: str | None, value: Any) -> None:
    """What a slider does, here or in an exhibit."""
    state.adjust(f"{name} {component}", lambda before: slide(before, name, value, component))
    if component is not None and not state.refused:
        state.dismiss()  # no column was changed, so there is nothing to warn of


def presets(state: Session) -> None:
    def load(name: str | None) -> None:
        if name:
            state.load_preset(name)
            picked(state.scenario).set("")

    current = preset_names().get(state.scenario)
    synced_widget(
        st.selectbox,
        "Scenario",
        current,
        load,
        options=list(PRESETS),
        format_func=lambda name: PRESETS[name].label,
        placeholder=f"{PRESETS['shop'].label}, changed" if is_shop(state.scenario) else "Your own",
        help=PRESETS[current].description if current else "Choose a ready-made one to start again.",
    )


def draw(state: Session, link_obstacle: str | None) -> None:
    """All that comes under `presets`."""
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        editor.blank_button(state, type="tertiary", icon=":material/add:")
        about = "Back to the online shop, as it opens."
        st.button("Reset", on_click=state.reset, help=about, type="tertiary")
    _slider(state, "components")
    _component_sliders(state)
    with st.expander("Model and test"):
        _model(state)
        _test(state)
    with st.expander("Prices and units"):
        prices.price_fields(state, "sidebar")
        prices.unit_fields(state, "sidebar")
    with st.expander("Table and files"):
        scenario_files.draw(state)
    if "seed" not in state.hidden:
        seeds = {"min_value": 0, "max_value": MAX_SEED, "help": glossary.tip("seed")}
        synced_widget(st.number_input, "Seed", state.seed, state.set_seed, **seeds)
    if link_obstacle:
        st.warning(link_obstacle)
        scenario_files.save_button(state.scenario, "save instead of link")


def _component_sliders(state: Session) -> None:
    scenario, only = state.scenario, picked(state.scenario)
    one = only.value or None
    with st.container(key="sliders-one" if one else "sliders-all"):
        synced_widget(
            st.selectbox,
            "The sliders move",
            only.value,
            only.set,
            options=["", *scenario.names],
            format_func=lambda name: f"Only {name}" if name else "All components",
            help="Pick one component to change it alone. With all of them, two handles mark the "
            "lowest and the highest value, and those between keep their places.",
        )
        slider, units = partial(_slider, state, component=one), units_of(scenario)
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
    """They reach beyond costs of any size."""
    costs = column(scenario, "cost")
    least, most = costs[costs > 0].min(initial=1), max(costs.max(), 1)
    below = decades(10 ** math.floor(math.log10(least)), 1)
    return [*below, *STEPS["costs"], *decades(1000, 10 ** math.ceil(math.log10(most) + 1e-9))]


def _slider(
    state: Session,
    name: str,
    steps: list[float] | None = None,
    component: str | None = None,
    **options: Any,
) -> None:
    """Nothing is drawn if the scenario has no such parameter, or the page no use for it."""
    if name in state.hidden or (value := slider_value(state.scenario, name, component)) is None:
        return
    # A widget cannot change its number of handles, and a late move must not reach another row.
    key = f"{name} ends" if isinstance(value, tuple) else f"{name} {component or ''}".strip()
    options = {"key": key, "help": _HELP[name], **options}
    apply = partial(move, state, name, component)
    ladder(PARAMETERS[name].label, value, apply, steps or STEPS[name], **options)


def _choice(state: Session, widget: Callable[..., Any], name: str, **options: Any) -> None:
    if name not in state.hidden:
        value, apply = slider_value(state.scenario, name), partial(move, state, name, None)
        synced_widget(widget, PARAMETERS[name].label, value, apply, key=name, **options)


def _model(state: Session) -> None:
    _choice(
        state,
        st.segmented_control,
        "model",
        options=MODELS,
        format_func=option_label,
        required=True,
        help=glossary.tip(*MODELS),
    )
    _slider(state, "probes")
    _slider(state, "switch_delay")
    _choice(
        state,
        st.selectbox,
        "family",
        options=list(FAMILIES),
        format_func=lambda name: FAMILIES[name].label,
        placeholder="Mixed",
        help=f"{glossary.tip('family')} Mix several in the table.",
    )


def _test(state: Session) -> None:
    scenario = state.scenario

    def setting(label: str, name: str, also: dict[str, Any], **options: Any) -> None:
        def apply(value: Any) -> None:
            state.adjust(name, lambda before: replace(before, **{name: value}, **also))

        if name not in state.hidden:
            options = {"key": name, "format_func": option_label, "required": True, **options}
            synced_widget(st.segmented_control, label, getattr(scenario, name), apply, **options)

    setting(
        "Sequential test",
        "test",
        {"boundaries": None},
        options=list(TESTS),
        format_func=lambda name: TESTS[name].label,
        help=glossary.tip(*(name for name in TESTS if name in glossary.TERMS)),
    )
    rules = sequential_test_class(scenario).boundary_rules
    setting(
        "Boundaries",
        "boundaries",
        {"observation_cost": scenario.observation_cost or 0.001},
        options=rules,
        help=glossary.tip("boundary", *(name for name in rules if name in glossary.TERMS)),
    )
    if scenario.boundaries in PRICED_BOUNDARIES:
        _slider(state, "observation_cost")
    setting(
        "Test length in the index",
        "sample_sizes",
        {},
        options=SAMPLE_SIZES,
        help="Rank by true test lengths, or by the paper's formulas. The cost is true either way.",
    )
