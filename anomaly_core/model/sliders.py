"""The values that the dashboard's sliders show, and what moving one does to the scenario.

A slider differs from `vary` in three ways. It shows the lowest and highest value when the
components differ, a single value makes all components equal, and the results are rounded to
three digits so that the table holds numbers that a person would type.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from anomaly_core.common import Array
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model.component import ERROR_PRICES, Component
from anomaly_core.model.means import (
    column,
    component_with_means,
    following_theta1,
    gaps,
    ratios,
    with_means,
)
from anomaly_core.model.parameters import (
    PARAMETERS,
    stretched,
    vary,
    with_count,
    with_field,
)
from anomaly_core.model.scenario import Scenario, position

# A slider can give these to a component that lacks them, and None takes them away.
_OPTIONAL = (*ERROR_PRICES, "max_samples")
# The parameters that each component has a value of.
_COLUMNS = (
    "costs",
    "prior",
    "rates",
    "ratio",
    "gap",
    "alpha",
    "beta",
    *FAMILY_PARAMETERS,
    *_OPTIONAL,
)
_FIELD = {"costs": "cost", "rates": "theta0"}
_ALWAYS_TWO_ENDS = ("costs", "rates")  # so that equal rows can be pulled apart
_PLAIN_FIELDS = ("cost", "prior", "theta0", "alpha", "beta", *FAMILY_PARAMETERS, *ERROR_PRICES)
_RANGE_FIELDS = ("normal_min", "normal_max", "abnormal_min", "abnormal_max")

_DIGITS = 3
_ROUNDING = 0.0051  # the largest share by which that changes a number


def slider_value(scenario: Scenario, parameter: str, component: str | None = None) -> Any:
    """Return one value, a (lowest, highest) pair if components differ, or None if none has it."""
    if parameter not in _COLUMNS:
        return PARAMETERS[parameter].read(scenario)
    values = _values(scenario, parameter)
    if component is not None:
        values = values[[position(scenario, component)]]
    if not (values := values[~np.isnan(values)]).size:
        return None
    ends = float(values.min()), float(values.max())
    if parameter in ("ratio", "gap"):  # which the rounding of θ¹ has blurred
        origin = int(parameter == "ratio")
        if (shared := _plainest(values, origin)) is not None:
            return shared
        return tuple(_plainest(np.array([end]), origin) for end in ends)
    if component is None and (parameter in _ALWAYS_TWO_ENDS or ends[0] != ends[1]):
        return ends
    return ends[0]


def slide(scenario: Scenario, parameter: str, value: Any, component: str | None = None) -> Scenario:
    """Return the scenario after a slider has moved to one number or a (lowest, highest) pair."""
    if parameter not in _OPTIONAL and value == slider_value(scenario, parameter, component):
        return scenario
    if parameter == "components":
        return _rounded(with_count(scenario, value, slack=4 * _ROUNDING), scenario)
    if parameter not in _COLUMNS:
        return _rounded(vary(scenario, parameter, value), scenario)
    if parameter == "prior" and component is not None:
        return _rounded(vary(scenario, "prior", value, component), scenario, component)
    if parameter in _OPTIONAL and not isinstance(value, tuple):
        if component is not None:
            return vary(scenario, parameter, value, component)
        return with_field(scenario, parameter, value)
    values = _values(scenario, parameter)
    chosen = ~np.isnan(values)
    if component is not None:
        chosen &= np.arange(len(values)) == position(scenario, component)
    is_pair = isinstance(value, tuple)
    values[chosen] = _between(values[chosen], value, parameter) if is_pair else value
    return _rounded(_with_values(scenario, parameter, values, chosen), scenario)


def _values(scenario: Scenario, parameter: str) -> Array:
    """Return the parameter's value for each component, with NaN where it has none."""
    if parameter == "gap":
        return np.abs(gaps(scenario))
    if parameter == "ratio":
        return ratios(scenario)
    return column(scenario, _FIELD.get(parameter, parameter))


def _between(values: Array, ends: tuple[float, float], parameter: str) -> Array:
    """Stretch the values to new ends, on a logarithmic scale where the slider has one."""
    if parameter in (*_ALWAYS_TWO_ENDS, "prior") or min(values.min(), *ends) <= 0:
        return stretched(values, ends)
    logs, (low, high) = np.log(values), np.log(ends)
    if parameter == "ratio" and logs.min() < 0 < logs.max() and low < 0 < high:
        return np.exp(logs * np.where(logs < 0, low / logs.min(), high / logs.max()))  # drops stay
    return np.exp(stretched(logs, (low, high)))


def _with_values(scenario: Scenario, parameter: str, values: Array, chosen: Array) -> Scenario:
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    if parameter == "rates":
        followed = following_theta1(theta0, theta1, values)
        return with_means(scenario, values, np.where(chosen, followed, theta1))
    if parameter in ("ratio", "gap"):
        apart = (
            theta0 * (values - 1) if parameter == "ratio" else np.copysign(values, theta1 - theta0)
        )
        return with_means(scenario, theta0, np.where(chosen, theta0 + apart, theta1))
    if parameter == "max_samples":
        values = values.round()
    changes: list[Any] = [{_FIELD.get(parameter, parameter): value} for value in values.tolist()]
    rows = zip(scenario.components, changes, chosen, strict=True)
    return replace(scenario, components=[replace(c, **new) if on else c for c, new, on in rows])


def _rounded(scenario: Scenario, before: Scenario, held: str | None = None) -> Scenario:
    """Round the numbers that changed, except the prior of the component named `held`."""
    columns = {field: _rounded_column(scenario, before, field) for field in _PLAIN_FIELDS}
    if scenario.model == "exclusive":
        priors = column(scenario, "prior")
        is_new = not np.array_equal(priors, column(before, "prior"))
        fixed = None if held is None else position(scenario, held)
        columns["prior"] = (_shares(priors, fixed) if is_new else priors).tolist()
    old = {c.name: (c.theta0, c.theta1) for c in before.components}
    parts = []
    for k, c in enumerate(scenario.components):
        new: dict[str, Any] = {f: x for f in columns if (x := columns[f][k]) != getattr(c, f)}
        if old.get(c.name) != (c.theta0, c.theta1):
            c = _with_round_means(c, new.pop("theta0", c.theta0))
        parts.append(replace(c, **new) if new else c)
    return replace(scenario, components=parts)


def _rounded_column(scenario: Scenario, before: Scenario, field: str) -> list[Any]:
    values = [getattr(c, field) for c in scenario.components]
    known = {None, *(getattr(c, field) for c in before.components)}
    given = [value for value in values if value is not None]
    spread = max(given) - min(given) if given else 0
    # Close rows must stay apart, and a nearly certain prior must not become certain.
    return [
        x if x in known else _round(x, spread, 1 - x if field == "prior" else 0) for x in values
    ]


def _with_round_means(c: Component, theta0: float) -> Component:
    """Move θ⁰, and round θ¹ by its distance from θ⁰, on which the test's length depends."""
    theta1 = float(following_theta1(*np.array([c.theta0, c.theta1, theta0])))
    theta1 = _round(theta1, theta1 - theta0)
    c = component_with_means(c, theta0, theta1)
    ends: dict[str, Any] = {}
    for field in _RANGE_FIELDS:
        own = theta0 if field.startswith("normal") else theta1
        if (end := getattr(c, field)) not in (None, own):
            ends[field] = own if math.isclose(end, own) else _round(end, end - own)
    return replace(c, **ends) if ends else c


def _shares(priors: Array, fixed: int | None) -> Array:
    """Round priors so that they still sum to 1, by the largest remainder method."""
    if np.ptp(priors) < 1e-12:
        return priors
    place = max(_place(1 / len(priors)), _place(priors[priors > 0].min()) - _DIGITS + 1)
    if place > 12:
        return priors
    units, remainders = np.divmod((priors * 10**place).round(3), 1)
    if fixed is not None:
        remainders[fixed] = -1
    units[np.argsort(-remainders, kind="stable")[: round(10**place - units.sum())]] += 1
    return units / 10**place


def _place(size: float) -> int:
    """Return the decimal place of the last digit that is kept."""
    return _DIGITS - 1 - math.floor(math.log10(abs(size)))


def _round(value: float, *distances: float) -> float:
    """Round so that the value, and each distance that is not 0, keeps three digits."""
    places = [_place(size) for size in (value, *distances) if size]
    return float(f"{round(value, max(places, default=0)):.13g}")


def _plainest(values: Array, origin: float) -> float | None:
    """Return the number with the fewest digits that is within rounding error of all `values`."""
    for digits in range(1, 16):
        plain = float(f"{np.median(values):.{digits}g}")
        if np.allclose(values - origin, plain - origin, rtol=_ROUNDING, atol=0):
            return plain
    return None
