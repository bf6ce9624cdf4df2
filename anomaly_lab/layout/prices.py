"""Text fields for the scenario's prices and units. The sidebar and What if both draw them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from anomaly_core import InputError, Scenario
from anomaly_core.common import checks, format_names, shorten
from anomaly_core.model import ERROR_PRICES, PARAMETERS, SEARCH_PRICES, slide, slider_value
from anomaly_core.reading import read_typed_numbers
from anomaly_lab import glossary
from anomaly_lab.formatting import currency_in, units_of
from anomaly_lab.markup import literal
from anomaly_lab.state.session import Session
from anomaly_lab.state.widget_sync import synced_widget

PRICES = (*ERROR_PRICES, *SEARCH_PRICES)
_UNITS = {
    "cost_unit": (
        "Cost unit",
        "$, € or points",
        "A sign or a word that labels all costs. No amount is converted.",
    ),
    "step_unit": ("Time unit", "step", 'How long one reading takes, such as "minute" or "day".'),
}


class _Rejected(NamedTuple):
    """Text that is no valid price. It stays in its field until the user or the price changes."""

    text: str
    reason: str
    price: Any  # the scenario's price when the text was typed


def price_fields(
    state: Session,
    place: str,
    names: Iterable[str] = PRICES,
    component: str | None = None,
    **options: Any,
) -> None:
    """Draw a field for each named price.

    The price of an error applies to the named `component`, or by default to all of them. `place`
    keeps the keys of the fields apart when a page draws them beside the sidebar's.
    `options` go to each `st.text_input`.
    """
    for name in names:
        one = component if name in ERROR_PRICES else None
        _price_field(state, name, one, f"{place} {name} {one or ''}".strip(), options)


def unit_fields(state: Session, place: str, **options: Any) -> None:
    """Draw the fields for the cost unit and the time unit. The arguments are as for prices."""
    for name, (label, placeholder, about) in _UNITS.items():
        synced_widget(
            st.text_input,
            label,
            getattr(state.scenario, name) or "",
            partial(_set_unit, state, name),
            key=f"{place} {name}",
            placeholder=placeholder,
            help=about,
            max_chars=20,
            **options,
        )


def read_price(text: str, cost_unit: str | None = None) -> float | None:
    """Read a typed amount such as "300", "$20,000" or "20k". Empty text means no price.

    Raises an `InputError` if the text is no number, or is negative or absurdly large.
    """
    if not (text := text.strip()):
        return None
    number = text
    for unit in (currency_in(text), cost_unit):
        if unit and not any(map(str.isdigit, unit)):
            number = number.replace(unit, "").strip()
    values = read_typed_numbers([number])[number] if number and "%" not in number else ()
    quoted = f'"{shorten(text, 24)}"'
    if not values:
        raise InputError(f"{quoted} is not an amount. Enter one such as 300, $1,500 or 20k.")
    return checks.price(values[0], "The amount")


def unpriced_components(scenario: Scenario, name: str) -> list[str]:
    """Return the names of the components that lack this price although others have it."""
    if name not in ERROR_PRICES:
        return []
    names = [c.name for c in scenario.components if getattr(c, name) is None]
    return names if len(names) < len(scenario.components) else []


def _price_field(
    state: Session, name: str, component: str | None, key: str, options: dict[str, Any]
) -> None:
    price, units = slider_value(state.scenario, name, component), units_of(state.scenario)
    label = PARAMETERS[name].label
    ends = price if isinstance(price, tuple) else () if price is None else (price,)
    text, placeholder = " to ".join(units.cost(f"{end:,.12g}") for end in ends), "No price"
    unpriced = unpriced_components(state.scenario, name) if component is None else []
    if len(ends) > 1 or unpriced:  # no single price holds for all components
        text, placeholder = "", text
    rejected = _rejected().get(key)
    if rejected and rejected.price != price:
        del _rejected()[key]
        rejected = None
    with st.container(gap="xxsmall", width=options.get("width", "stretch")):
        synced_widget(
            st.text_input,
            f"{label}, for {literal(shorten(component, 24))}" if component else label,
            rejected.text if rejected else text,
            partial(_set_price, state, name, component, key),
            key=key,
            placeholder=placeholder,
            help=glossary.tip(name),
            **options,
        )
        if rejected:
            st.error(f"{literal(rejected.reason)} The price was not changed.")
        elif unpriced:
            st.caption(
                f"This price is missing for {literal(format_names(unpriced))}, so it counts as 0."
            )


def _set_price(state: Session, name: str, component: str | None, key: str, text: str) -> None:
    before = state.scenario
    try:
        price = read_price(text, before.cost_unit)
    except InputError as error:
        _rejected()[key] = _Rejected(text, str(error), slider_value(before, name, component))
        return
    _rejected().pop(key, None)

    def change(scenario: Scenario) -> Scenario:
        unit = currency_in(text) or before.cost_unit
        return replace(slide(scenario, name, price, component), cost_unit=unit)

    state.adjust(f"{name} {component}", change)
    if not (state.refused or isinstance(slider_value(before, name, component), tuple)):
        state.dismiss()  # no component had a price of its own to lose
    if before.cost_unit not in (None, state.scenario.cost_unit):
        unit = state.scenario.cost_unit
        state.notices.append(f"The cost unit is now {unit}. No amount was converted.")


def _set_unit(state: Session, name: str, text: str) -> None:
    unit: dict[str, Any] = {name: " ".join(text.split()) or None}
    state.adjust(name, lambda scenario: replace(scenario, **unit))


def _rejected() -> dict[str, _Rejected]:
    return st.session_state.setdefault("rejected prices", {})
