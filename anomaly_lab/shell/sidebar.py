"""The scenario's controls, the same on every page."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import streamlit as st

from anomaly_core import Scenario, vary
from anomaly_core.families import FAMILIES, FAMILY_PARAMETERS
from anomaly_core.model import (
    MODELS,
    PARAMETERS,
    PRESETS,
    PRICED_BOUNDARIES,
    SAMPLE_SIZES,
    family_of,
    kind_of_test,
)
from anomaly_core.sequential import TESTS
from anomaly_lab.formats import word
from anomaly_lab.shell import scenario_files
from anomaly_lab.shell.binding import synced_widget
from anomaly_lab.shell.state import MAX_SEED, Session
from anomaly_lab.shell.widgets import decades, ladder, round_steps

STEPS: dict[str, list[float]] = {
    "components": [*range(1, 31), 35, 40, 45, 50, 60, 80, 100, 150, 200, 300, 500, 1000],
    "costs": [0, 1, 2, 5, *range(10, 100, 10), 100, 150, 200, 500, 1000],
    "prior": [0, 0.01, 0.02, *(k / 20 for k in range(1, 20)), 0.99, 1],
    "rates": decades(0.002, 1e7),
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
    "components": "How many components there are to test.",
    "costs": "What an abnormal component costs in each step until its verdict: from the cheapest "
    "component to the dearest.",
    "prior": "The chance that a component is abnormal, on average. In the exclusive model the "
    "priors sum to 1; edit them in the table.",
    "rates": "The mean of one observation of a normal component: from the lowest to the highest.",
    "ratio": "How many times its normal mean an abnormal component shows. Below 1 is a drop.",
    "gap": "How far an abnormal component's mean lies from its normal one.",
    **{name: declared.about for name, declared in FAMILY_PARAMETERS.items()},
    "alpha": "The highest allowed chance of calling a normal component abnormal.",
    "beta": "The highest allowed chance of calling an abnormal component normal.",
    "observation_cost": "Lai's and Schwarz's boundaries follow from this c, not from α and β.",
    "probes": "How many components can be observed in one step.",
    "switch_delay": "Steps lost whenever the switching policy leaves a test half done.",
}


def draw(state: Session, link_obstacle: str | None) -> None:
    """All that comes under `presets`."""
    _choice(
        state,
        st.segmented_control,
        "model",
        options=MODELS,
        required=True,
        width="stretch",
        help="Independent: each component may be abnormal. Exclusive: exactly one is.",
    )
    for name in ("components", "costs"):
        slider(state, name)
    slider(state, "prior", disabled=state.scenario.model == "exclusive")
    with st.expander("Observations: θ⁰, θ¹"):
        _observations(state)
    with st.expander("Test: α, β"):
        _test(state)
    with st.expander("Probes: M"):
        slider(state, "probes")
        slider(state, "switch_delay")
    with st.expander("Table and files"):
        scenario_files.draw(state)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeds = {
            "min_value": 0,
            "max_value": MAX_SEED,
            "help": "The same seed gives the same runs.",
        }
        synced_widget(st.number_input, "Seed", state.seed, state.set_seed, **seeds)
        st.button("Reset", on_click=state.reset, help="Back to the paper's figure 1 and seed 0.")
    if link_obstacle:
        st.warning(link_obstacle)
        scenario_files.save_button(state.scenario, "save instead of link")


def slider(state: Session, name: str, steps: Iterable[float] | None = None, **options: Any) -> None:
    """Nothing is drawn if the scenario has no such parameter."""
    parameter = PARAMETERS[name]
    if (value := parameter.read(state.scenario)) is not None:
        options = {"key": name, "help": _HELP[name], **options}
        ladder(parameter.label, value, partial(_vary, state, name), steps or STEPS[name], **options)


def _vary(state: Session, name: str, value: Any) -> None:
    def change(scenario: Scenario) -> Scenario:
        unmoved = PARAMETERS[name].read(scenario) == value
        return scenario if unmoved else vary(scenario, name, value)

    state.adjust(name, change)


def _choice(state: Session, widget: Callable[..., Any], name: str, **options: Any) -> None:
    parameter = PARAMETERS[name]
    options = {"key": name, "format_func": word, **options}
    value = parameter.read(state.scenario)
    synced_widget(widget, parameter.label, value, partial(_vary, state, name), **options)


@cache
def preset_names() -> dict[Scenario, str]:
    return {preset.build(): name for name, preset in PRESETS.items()}


def presets(state: Session) -> None:
    current = preset_names().get(state.scenario)
    synced_widget(
        st.selectbox,
        "Scenario",
        current,
        lambda name: state.load(PRESETS[name].build()) if name else None,
        options=list(PRESETS),
        format_func=lambda name: PRESETS[name].label,
        placeholder="Your own",
        help="A ready-made scenario to start from.",
    )
    st.caption(PRESETS[current].story if current else "Choose a preset to start again.")


def _observations(state: Session) -> None:
    _choice(
        state,
        st.selectbox,
        "family",
        options=list(FAMILIES),
        format_func=lambda name: FAMILIES[name].label,
        placeholder="Mixed",
        help="The law of one observation. Mix several in the table.",
    )
    most = min(family_of(component).domain[1] for component in state.scenario.components)
    rates = STEPS["rates"] if most > 1 else decades(0.001, 0.6, range(1, 10))
    slider(state, "rates", rates)
    slider(state, "gap" if PARAMETERS["ratio"].read(state.scenario) is None else "ratio")
    for name in FAMILY_PARAMETERS:
        slider(state, name)


def _test(state: Session) -> None:
    scenario = state.scenario
    slider(state, "alpha")
    slider(state, "beta")

    def setting(label: str, name: str, also: dict[str, Any], **options: Any) -> None:
        def apply(value: Any) -> None:
            state.adjust(name, lambda before: replace(before, **{name: value}, **also))

        options = {"key": name, "format_func": word, "required": True, **options}
        synced_widget(st.segmented_control, label, getattr(scenario, name), apply, **options)

    setting(
        "Sequential test",
        "test",
        {"boundaries": None},
        options=list(TESTS),
        format_func=lambda name: TESTS[name].label,
        help="The SPRT knows both means. The SGLRT and the SALRT estimate the true one as they go.",
    )
    setting(
        "Boundaries",
        "boundaries",
        {"observation_cost": scenario.observation_cost or 0.001},
        options=kind_of_test(scenario).boundary_rules,
        help="Calibrated boundaries are tightened until the true error rates just meet α and β.",
    )
    if scenario.boundaries in PRICED_BOUNDARIES:
        slider(state, "observation_cost")
    setting(
        "E[N] in the index",
        "sample_sizes",
        {},
        options=SAMPLE_SIZES,
        help="Rank by true sample sizes, or by the paper's formulas. The cost is true either way.",
    )
