"""The sidebar: the scenario's controls, which are the same on every page."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from anomaly_core.common import MAX_EXPECTED_SAMPLES
from anomaly_core.families import FAMILIES
from anomaly_core.model import (
    MODELS,
    PARAMETERS,
    PRESETS,
    PRICED_BOUNDARIES,
    SAMPLE_SIZES,
    is_shop,
    sequential_test_class,
    slider_value,
)
from anomaly_core.sequential import TESTS
from anomaly_lab import glossary
from anomaly_lab.formatting import boundaries_in_words, option_label
from anomaly_lab.layout import editor, prices, scenario_files
from anomaly_lab.layout.sliders import component_sliders, move, picked, scenario_slider
from anomaly_lab.state.session import MAX_SEED, Session, preset_names
from anomaly_lab.state.widget_sync import show_in_widget, synced_widget

__all__ = ["PANELS", "draw", "move", "picked", "preset_picker"]

# The labels, which are also the keys, of the panels at the foot of the sidebar.
PANELS = TEST_PANEL, PRICES_PANEL, FILES_PANEL = (
    "Boundaries and readings",
    "Prices and units",
    "Table and files",
)


def preset_picker(state: Session) -> None:
    """Draw the list of ready-made scenarios."""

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
        help=PRESETS[current].description if current else "Choose an example to start again.",
    )


def draw(state: Session, link_refusal: str | None, presenting: bool = False) -> None:
    """Draw the controls below the preset picker.

    `link_refusal` says why the scenario does not fit into a link, if it does not. While
    `presenting`, the controls that open the component table or a file are left out.
    """
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        if not presenting:
            editor.blank_button(state, type="tertiary", icon=":material/add:")
        about = "Go back to the online shop with its original values."
        st.button("Reset", on_click=state.reset, help=about, type="tertiary")
    _model(state)
    _test(state)
    with st.container(horizontal=True, key="counts"):
        scenario_slider(state, "components")
        scenario_slider(state, "probes")
    component_sliders(state)
    scenario_slider(state, "switch_delay")
    contents = {TEST_PANEL: _test_details, PRICES_PANEL: _prices, FILES_PANEL: scenario_files.draw}
    for label, draw_content in contents.items():
        if not (presenting and label == FILES_PANEL):
            # A closed panel draws nothing, which shortens every run.
            show_in_widget(label, st.session_state.get(label, False))
            with st.expander(label, key=label, on_change="rerun") as panel:
                if panel.open:
                    draw_content(state)
    if "seed" not in state.hidden:
        seeds = {"min_value": 0, "max_value": MAX_SEED, "help": glossary.tip("seed")}
        synced_widget(st.number_input, "Seed", state.seed, state.set_seed, **seeds)
    if link_refusal:
        st.warning(link_refusal)
        scenario_files.save_button(state.scenario, "save instead of link")


def _segments(state: Session, label: str, name: str, apply: Any, **options: Any) -> None:
    if name not in state.hidden:
        options = {"key": name, "format_func": option_label, "required": True, **options}
        value = getattr(state.scenario, name)
        synced_widget(st.segmented_control, label, value, apply, width="stretch", **options)


def _set(state: Session, name: str, value: Any, **others: Any) -> None:
    state.adjust(name, lambda before: replace(before, **{name: value}, **others))


def _model(state: Session) -> None:
    apply, label = partial(move, state, "model", None), PARAMETERS["model"].label
    _segments(state, label, "model", apply, options=MODELS, help=glossary.tip(*MODELS))
    if state.scenario.model == "exclusive" and "model" not in state.hidden:
        synced_widget(
            st.toggle,
            glossary.label("stop"),
            state.scenario.stop == "found",
            lambda on: _set(state, "stop", "found" if on else "all"),
            key="stop",
            help=glossary.tip("stop"),
        )


def _test(state: Session) -> None:
    _segments(
        state,
        "Sequential test",
        "test",
        partial(_choose_test, state),
        options=list(TESTS),
        format_func=lambda name: TESTS[name].label,
        help=glossary.tip(*(name for name in TESTS if name in glossary.TERMS)),
    )
    if state.scenario.boundaries != "wald":
        st.caption(f"With {boundaries_in_words(state.scenario)}.")


def _choose_test(state: Session, test: str) -> None:
    """Change the test. It keeps the boundary rule if it can, so that like is compared with like."""
    before = state.scenario
    state.adjust(f"test {test}", lambda scenario: replace(scenario, test=test))
    after = state.scenario
    if state.refused or after == before:
        return
    old, new = (sequential_test_class(scenario) for scenario in (before, after))
    rule = boundaries_in_words(after)
    if after.boundaries != before.boundaries:
        notice = f"The boundaries changed too: the {new.label} uses {rule}, and the {old.label} "
        notice += f"used {boundaries_in_words(before)}. That alone changes the cost."
        if after.boundaries in old.boundary_rules:
            notice += (
                f" To compare like with like, choose the {old.label} again: it will keep {rule}."
            )
        state.notices.append(notice)
    elif after.boundaries != new.boundary_rules[0]:
        state.notices.append(
            f"The {new.label} keeps {rule}, so you are comparing like with like. You can change "
            f'them under "{TEST_PANEL}".'
        )


def _test_details(state: Session) -> None:
    scenario = state.scenario
    rules = sequential_test_class(scenario).boundary_rules
    _segments(
        state,
        "Boundaries",
        "boundaries",
        partial(_set, state, "boundaries", observation_cost=scenario.observation_cost or 0.001),
        options=rules,
        help=glossary.tip("boundary", *(name for name in rules if name in glossary.TERMS)),
    )
    if scenario.boundaries in PRICED_BOUNDARIES:
        scenario_slider(state, "observation_cost")
    _cap(state)
    synced_widget(
        st.selectbox,
        PARAMETERS["family"].label,
        slider_value(scenario, "family"),
        partial(move, state, "family", None),
        key="family",
        options=list(FAMILIES),
        format_func=lambda name: FAMILIES[name].label,
        placeholder="Mixed",
        help=f"{glossary.tip('family')} In the component table, each component can have its own.",
    )
    _segments(
        state,
        "Test length in the index",
        "sample_sizes",
        partial(_set, state, "sample_sizes"),
        options=SAMPLE_SIZES,
        help="The index can use the exact test lengths, or the paper's approximate formulas. "
        "The cost that is shown is the true cost of the resulting order in both cases.",
    )


def _cap(state: Session) -> None:
    one = picked(state.scenario).value or None
    caps = {c.max_samples for c in state.scenario.components if one in (None, c.name)}
    synced_widget(
        st.number_input,
        glossary.label("max_samples"),
        next(iter(caps)) if len(caps) == 1 else None,
        partial(move, state, "max_samples", one),
        key=f"max_samples {one or ''}".strip(),
        value=None,
        min_value=1,
        max_value=int(MAX_EXPECTED_SAMPLES),
        placeholder="No cap" if len(caps) == 1 else "Differs by component",
        help=f"{glossary.tip('max_samples')} It applies to the same components as the sliders.",
    )


def _prices(state: Session) -> None:
    prices.price_fields(state, "sidebar", component=picked(state.scenario).value or None)
    prices.unit_fields(state, "sidebar")
