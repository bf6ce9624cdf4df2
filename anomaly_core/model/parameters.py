"""Changing one parameter of a whole scenario, as `vary`, sweeps and goal seek do.

A change keeps the differences between components: it scales their values, and does not make
them equal.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, count, islice
from typing import Any, NamedTuple

import numpy as np
import scipy
from scipy import special

from anomaly_core.common import MAX_COMPONENTS, MAX_EXPECTED_SAMPLES, Array, InputError, checks
from anomaly_core.families import FAMILIES, FAMILY_PARAMETERS, parameters_of
from anomaly_core.model.component import NUMBER_FIELDS, Component, family_of
from anomaly_core.model.means import (
    column,
    component_with_means,
    following_theta1,
    gaps,
    ratios,
    tidy,
    with_means,
)
from anomaly_core.model.presets import SERVICES, components, is_shop, numbered
from anomaly_core.model.scenario import Scenario, normalised, position, with_components


class Parameter(NamedTuple):
    """A parameter of a whole scenario: its label, and how to read and change it."""

    label: str
    read: Callable[[Scenario], Any]  # None where the scenario has no such thing
    write: Callable[[Scenario, Any], Scenario]


def vary(scenario: Scenario, parameter: str, value: Any, component: str | None = None) -> Scenario:
    """Return a scenario with one parameter changed.

    A change to the whole scenario keeps the differences between components. For example,
    "alpha" multiplies every component's α by one factor, so that their geometric mean is `value`.
    The dashboard's sliders differ: they round their results, and can make all components equal.

    Parameters
    ----------
    scenario : Scenario
        The scenario to start from.
    parameter : str
        With `component`, any numeric field of `Component`. Without it, one of these:

        - "components", "probes", "model", "stop", "family", "switch_delay", "observation_cost",
          "reading_cost", "probe_cost", "max_samples": the new setting.
        - "prior": the mean prior. Every component's odds are multiplied by one factor.
        - "alpha", "beta", "sigma", "dispersion", "ratio" (θ¹/θ⁰): the geometric mean.
        - "gap" (|θ¹ − θ⁰|), "false_alarm_cost", "miss_cost": the mean.
        - "costs", "rates" (θ⁰): a pair, the lowest and the highest value.
        - "cost_spread": (highest − lowest) / (highest + lowest) of the costs.
    value : object
        The new value.
    component : str, optional
        The name of the one component to change. If its prior changes in the exclusive model,
        the others are scaled so that the priors still sum to 1.

    Returns
    -------
    Scenario

    Raises
    ------
    InputError
        If the parameter or component is unknown, or the value is out of range.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> vary(preset("shop"), "probes", 2).probes
    2
    """
    if component is None:
        return PARAMETERS[checks.choice(parameter, "parameter", PARAMETERS)].write(scenario, value)
    field, k = checks.choice(parameter, "field", NUMBER_FIELDS), position(scenario, component)
    parts = list(scenario.components)
    changed = replace(parts[k], **{field: value})
    if field == "prior" and scenario.model == "exclusive":  # the others share what is left
        others = normalised(parts[:k] + parts[k + 1 :])
        parts = [replace(c, prior=c.prior * (1 - value)) for c in others]
        parts.insert(k, changed)
    parts[k] = changed
    return replace(scenario, components=parts)


def is_regular(scenario: Scenario, slack: float = 0) -> bool:
    """Return whether names are numbered and values evenly spaced, within `slack` of the range."""
    first = scenario.components[0]
    if scenario.names != numbered(_stem(first.name), len(scenario.components)):
        return False
    for field in NUMBER_FIELDS:
        values = column(scenario, field)
        even = np.linspace(values[0], values[-1], len(values))
        allowed = np.nan_to_num(slack * np.ptp(values))
        if not np.allclose(values, even, rtol=1e-9, atol=allowed, equal_nan=True):
            return False
    return all((c.family, c.origin) == (first.family, None) for c in scenario.components)


def _stem(name: str) -> str:
    return re.sub(r"\d+$", "", name)


def _with_column(scenario: Scenario, field: str, values: Array) -> Scenario:
    changes: list[Any] = [{field: tidy(value)} for value in values.tolist()]
    parts = [replace(c, **change) for c, change in zip(scenario.components, changes, strict=True)]
    return replace(scenario, components=parts)


def with_count(scenario: Scenario, value: int, slack: float = 0) -> Scenario:
    """Change the number of components: respace a regular scenario, cut or extend any other."""
    wanted, parts = checks.whole(value, "components", 1, MAX_COMPONENTS), list(scenario.components)
    if is_regular(scenario, slack):
        given = [field for field in NUMBER_FIELDS if getattr(parts[0], field) is not None]
        columns = {
            f: np.linspace(getattr(parts[0], f), getattr(parts[-1], f), wanted) for f in given
        }
        if "max_samples" in columns:
            columns["max_samples"] = columns["max_samples"].round()
        parts = components(
            numbered(_stem(parts[0].name), wanted), family=parts[0].family, **columns
        )
    else:
        parts = list(islice(chain(parts, _copies(scenario)), wanted))
    return with_components(scenario, normalised(parts) if scenario.model == "exclusive" else parts)


def _copies(scenario: Scenario) -> Iterator[Component]:
    parts, taken = scenario.components, set(scenario.names)
    shop = is_shop(scenario)
    stem, spare = ("service", SERVICES) if shop else ("node", ())
    numbers = (f"{stem}-{k}" for k in count(max(len(parts), len(spare)) + 1))
    for k, name in enumerate(name for name in chain(spare, numbers) if name not in taken):
        # A new service takes another's cost, or each would tie with the one that it copies.
        priced = parts[(k + 1 + k // len(parts) if shop else k) % len(parts)]
        yield replace(parts[k % len(parts)], name=name, cost=priced.cost)


def _write_model(scenario: Scenario, model: str) -> Scenario:
    parts = normalised(scenario.components) if model == "exclusive" else scenario.components
    stop = scenario.stop if model == "exclusive" else "all"  # "found" needs the exclusive model
    return replace(scenario, model=model, components=parts, stop=stop)


def _write_prior(scenario: Scenario, value: float) -> Scenario:
    """Multiply every component's odds by the one factor that gives this mean prior."""
    if scenario.model == "exclusive":
        raise InputError("Exclusive priors sum to 1, so vary one component's prior instead.")
    value, priors = checks.number(value, "prior", 0, 1), column(scenario, "prior")
    if np.ptp(priors) == 0 or value in (0, 1):
        return _with_column(scenario, "prior", np.full(len(priors), value))
    odds = special.logit(priors)
    if not np.mean(priors == 1) < value < np.mean(priors > 0):  # certainties must give way
        odds = np.clip(odds, -20, 20)
    shift = scipy.optimize.brentq(lambda s: special.expit(odds + s).mean() - value, -800, 800)
    return _with_column(scenario, "prior", special.expit(odds + shift))


def _read_span(field: str, scenario: Scenario) -> tuple[float, float]:
    values = column(scenario, field)
    return float(values.min()), float(values.max())


def _span(value: Any, field: str) -> tuple[float, float]:
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        raise InputError(f"{field} must be a pair of numbers: the least and the most.")
    return checks.number(value[0], field, -1e15, 1e15), checks.number(value[1], field, -1e15, 1e15)


def stretched(values: Array, span: tuple[float, float]) -> Array:
    """Map the values linearly onto `span`. Equal values are spread evenly over it."""
    if len(values) == 1:  # whichever end was moved
        return np.array([span[1] if span[0] == values[0] else span[0]], dtype=float)
    spread = np.ptp(values)
    places = (values - values.min()) / spread if spread else np.linspace(0, 1, len(values))
    return span[0] + places * (span[1] - span[0])


def _write_costs(scenario: Scenario, span: tuple[float, float]) -> Scenario:
    span = _span(span, "costs")
    return _with_column(scenario, "cost", stretched(column(scenario, "cost"), span))


def _read_spread(scenario: Scenario) -> float:
    least, most = _read_span("cost", scenario)
    return (most - least) / (most + least) if most else 0.0


def _write_spread(scenario: Scenario, value: float) -> Scenario:
    spread, middle = (
        checks.number(value, "cost_spread", 0, 1),
        sum(_read_span("cost", scenario)) / 2,
    )
    if len(scenario.components) == 1:
        return scenario
    return _write_costs(scenario, (middle * (1 - spread), middle * (1 + spread)))


def _write_rates(scenario: Scenario, span: tuple[float, float]) -> Scenario:
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    new = stretched(theta0, _span(span, "rates"))
    return with_means(scenario, new, following_theta1(theta0, theta1, new))


def _read_ratio(scenario: Scenario) -> float | None:
    """Return the typical θ¹/θ⁰: the mean size of the changes, in their commonest direction."""
    if np.isnan(logs := np.log(ratios(scenario))).any():
        return None
    return tidy(math.exp(math.copysign(np.abs(logs).mean(), np.sign(logs).sum())))


def _write_ratio(scenario: Scenario, value: float) -> Scenario:
    if (now := _read_ratio(scenario)) is None or now == 1:
        raise InputError("The ratio θ¹/θ⁰ needs positive, distinct means; vary the gap instead.")
    power = math.log(checks.number(value, "ratio", 1e-9, 1e9)) / math.log(now)
    theta0, logs = column(scenario, "theta0"), np.log(ratios(scenario))
    return with_means(scenario, theta0, theta0 * np.exp(np.minimum(logs * power, 99)))


def _read_gap(scenario: Scenario) -> float:
    return tidy(np.abs(gaps(scenario)).mean())


def _write_gap(scenario: Scenario, value: float) -> Scenario:
    theta0 = column(scenario, "theta0")
    factor = checks.number(value, "gap", 0) / _read_gap(scenario)
    return with_means(scenario, theta0, theta0 + gaps(scenario) * factor)


def _read_scale(field: str, scenario: Scenario) -> float | None:
    """Return the field's mean over the components. It is geometric for a positive field."""
    values = column(scenario, field)
    given = values[~np.isnan(values)]
    if not given.size:
        return None
    return tidy(math.exp(np.log(given).mean()) if _is_positive(field) else given.mean())


def _is_positive(field: str) -> bool:
    return field not in FAMILY_PARAMETERS or FAMILY_PARAMETERS[field].domain[0] > 0


def _write_scale(field: str, scenario: Scenario, value: float) -> Scenario:
    if (now := _read_scale(field, scenario)) is None:
        raise InputError(f"No component has a {field} to vary.")
    value = checks.number(value, field, 0 if _is_positive(field) else -math.inf)
    factor, shift = (value / now, 0) if _is_positive(field) else (1, value - now)
    parts = [
        c
        if (old := getattr(c, field)) is None
        else replace(c, **{field: tidy(old * factor + shift)})  # type: ignore[arg-type]
        for c in scenario.components
    ]
    return replace(scenario, components=parts)


def _read_price(field: str, scenario: Scenario) -> float | None:
    """Return the mean price of the components that have one."""
    prices = column(scenario, field)
    return None if np.isnan(prices).all() else tidy(float(np.nanmean(prices)))


def _write_price(field: str, scenario: Scenario, value: float | None) -> Scenario:
    """Scale the prices to this mean. A component that had no price gets the mean itself."""
    if value is None:
        return with_field(scenario, field, None)
    value, mean = checks.price(value, field), _read_price(field, scenario)
    if not mean:
        return with_field(scenario, field, value)
    return _with_column(
        scenario, field, np.nan_to_num(column(scenario, field) / mean, nan=1) * value
    )


def _read_cap(scenario: Scenario) -> int | None:
    return max((c.max_samples for c in scenario.components if c.max_samples), default=None)


def _write_cap(scenario: Scenario, value: int | None) -> Scenario:
    cap = None if value is None else checks.whole(value, "max_samples", 1, MAX_EXPECTED_SAMPLES)
    return with_field(scenario, "max_samples", cap)


def with_field(scenario: Scenario, field: str, value: Any) -> Scenario:
    """Return the scenario with the same value of one field for every component."""
    return replace(scenario, components=[replace(c, **{field: value}) for c in scenario.components])


def _read_family(scenario: Scenario) -> object:
    families = {c.family for c in scenario.components}
    return families.pop() if len(families) == 1 else None


def _write_family(scenario: Scenario, name: str) -> Scenario:
    """Change the family, and move any means that it cannot have into its typical range."""
    kind = FAMILIES[checks.choice(name, "family", FAMILIES)]
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    both, (least, most) = np.append(theta0, theta1), kind.domain
    was_bounded = any(family_of(c).domain[1] < most for c in scenario.components)
    if both.min() <= least or both.max() >= most or was_bounded:
        factors = theta1 / theta0 if both.min() > 0 else np.where(theta1 > theta0, 1.5, 1 / 1.5)
        theta0 = stretched(theta0, kind.typical) if np.ptp(theta0) else 0 * theta0 + kind.typical[0]
        theta1 = np.minimum(theta0 * factors, 0.95 * most)
    parts = []
    for c, normal, abnormal in zip(scenario.components, theta0, theta1, strict=True):
        others = dict.fromkeys(FAMILY_PARAMETERS)
        for field, declared in parameters_of(kind).items():
            others[field] = declared.default if (own := getattr(c, field)) is None else own
        parts.append(component_with_means(c, normal, abnormal, family=name, **others))
    return replace(scenario, components=parts)


def _setting(label: str, name: str) -> Parameter:
    return Parameter(label, lambda s: getattr(s, name), lambda s, v: replace(s, **{name: v}))


def _scale(label: str, field: str) -> Parameter:
    return Parameter(label, partial(_read_scale, field), partial(_write_scale, field))


def _price(label: str, field: str) -> Parameter:
    return Parameter(label, partial(_read_price, field), partial(_write_price, field))


PARAMETERS = {
    "components": Parameter("Components, K", lambda s: len(s.components), with_count),
    "probes": _setting("Probes at once, M", "probes"),
    "prior": Parameter("Prior, π", lambda s: tidy(column(s, "prior").mean()), _write_prior),
    "cost_spread": Parameter("Cost spread", _read_spread, _write_spread),
    "ratio": Parameter("Abnormal mean, θ¹/θ⁰", _read_ratio, _write_ratio),
    "gap": Parameter("Size of the change, |θ¹ − θ⁰|", _read_gap, _write_gap),
    "alpha": _scale("False-alarm limit, α", "alpha"),
    "beta": _scale("Miss limit, β", "beta"),
    **{name: _scale(f"{p.label}, {p.symbol}", name) for name, p in FAMILY_PARAMETERS.items()},
    "switch_delay": _setting("Delay per switch", "switch_delay"),
    "observation_cost": _setting("Lai's observation cost", "observation_cost"),
    "false_alarm_cost": _price("Cost of a false alarm", "false_alarm_cost"),
    "miss_cost": _price("Cost of a miss", "miss_cost"),
    "reading_cost": _setting("Cost of a reading", "reading_cost"),
    "probe_cost": _setting("Cost of a probe", "probe_cost"),
    "max_samples": Parameter("Most readings per test", _read_cap, _write_cap),
    "costs": Parameter("Cost per step, c", partial(_read_span, "cost"), _write_costs),
    "rates": Parameter("Normal mean, θ⁰", partial(_read_span, "theta0"), _write_rates),
    "model": Parameter("Anomaly model", lambda s: s.model, _write_model),
    "stop": _setting("End the search", "stop"),
    "family": Parameter("Observations", _read_family, _write_family),
}
