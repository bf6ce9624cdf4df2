"""Changing one aspect of a whole scenario. Sliders and sweeps both go through here.

A change keeps the differences between components: it stretches a column instead of refilling it.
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
from anomaly_core.model.presets import SERVICES, components, is_shop, numbered
from anomaly_core.model.scenario import Scenario, normalised, position, with_components

_RANGE_ENDS = (("normal_min", "normal_max"), ("abnormal_min", "abnormal_max"))


class Parameter(NamedTuple):
    label: str
    read: Callable[[Scenario], Any]  # None where the scenario has no such thing
    write: Callable[[Scenario, Any], Scenario]


def vary(scenario: Scenario, parameter: str, value: Any, component: str | None = None) -> Scenario:
    """The scenario with one parameter, or one field of the named component, set to `value`."""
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


def column(scenario: Scenario, field: str) -> Array:
    return np.array([getattr(c, field) for c in scenario.components], dtype=float)


def is_regular(scenario: Scenario, slack: float = 0) -> bool:
    """Whether it has numbered names and evenly spaced columns, to this share of their spread."""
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


def _tidy(value: float) -> float:
    return float(f"{value:.13g}")


def _with_column(scenario: Scenario, field: str, values: Array) -> Scenario:
    changes: list[Any] = [{field: _tidy(value)} for value in values.tolist()]
    parts = [replace(c, **change) for c, change in zip(scenario.components, changes, strict=True)]
    return replace(scenario, components=parts)


def with_count(scenario: Scenario, value: int, slack: float = 0) -> Scenario:
    """A regular scenario is spaced afresh. Any other is cut short, or filled up with copies."""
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
    """Multiplies every component's odds by one factor, to reach this mean."""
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


def moved(c: Component, theta0: float, theta1: float, **others: Any) -> Component:
    """The component with other hypotheses; its ranges for the true θ move along with them."""
    changes: dict[str, Any] = {"theta0": _tidy(theta0), "theta1": _tidy(theta1)}
    turn = math.copysign(1, (theta1 - theta0) * (c.theta1 - c.theta0))
    for fields, old, new in zip(_RANGE_ENDS, (c.theta0, c.theta1), (theta0, theta1), strict=True):
        ends = [getattr(c, field) for field in fields]
        if ends[0] is not None:
            scales = min(old, new, *ends) > 0
            ends = [new * (x / old) ** turn if scales else new + (x - old) * turn for x in ends]
            changes |= dict(zip(fields, sorted(map(_tidy, ends)), strict=True))
    return replace(c, **(others | changes))


def with_thetas(scenario: Scenario, theta0: Array, theta1: Array) -> Scenario:
    parts = map(moved, scenario.components, theta0.tolist(), theta1.tolist())
    return replace(scenario, components=list(parts))


def _write_rates(scenario: Scenario, span: tuple[float, float]) -> Scenario:
    old, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    span = _span(span, "rates")
    new = stretched(old, span)
    scales = _read_ratio(scenario) is not None and span[0] > 0
    return with_thetas(scenario, new, theta1 * new / old if scales else theta1 + new - old)


def _read_ratio(scenario: Scenario) -> float | None:
    """The typical θ¹/θ⁰: the mean size of the changes, in the direction that most of them take."""
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    if min(theta0.min(), theta1.min()) <= 0:
        return None
    logs = np.log(theta1 / theta0)
    return _tidy(math.exp(math.copysign(np.abs(logs).mean(), np.sign(logs).sum())))


def _write_ratio(scenario: Scenario, value: float) -> Scenario:
    if (now := _read_ratio(scenario)) is None or now == 1:
        raise InputError("The ratio θ¹/θ⁰ needs positive, distinct means; vary the gap instead.")
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    power = math.log(checks.number(value, "ratio", 1e-9, 1e9)) / math.log(now)
    return with_thetas(
        scenario, theta0, theta0 * np.exp(np.minimum(np.log(theta1 / theta0) * power, 99))
    )


def _read_gap(scenario: Scenario) -> float:
    return _tidy(np.abs(column(scenario, "theta1") - column(scenario, "theta0")).mean())


def _write_gap(scenario: Scenario, value: float) -> Scenario:
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    factor = checks.number(value, "gap", 0) / _read_gap(scenario)
    return with_thetas(scenario, theta0, theta0 + (theta1 - theta0) * factor)


def _read_scale(field: str, scenario: Scenario) -> float | None:
    """The mean over the components that have the field: geometric, if it must be positive."""
    values = column(scenario, field)
    given = values[~np.isnan(values)]
    if not given.size:
        return None
    return _tidy(math.exp(np.log(given).mean()) if _is_positive(field) else given.mean())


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
        else replace(c, **{field: _tidy(old * factor + shift)})  # type: ignore[arg-type]
        for c in scenario.components
    ]
    return replace(scenario, components=parts)


def _read_price(field: str, scenario: Scenario) -> float | None:
    """Return the mean price of the components that have one."""
    prices = column(scenario, field)
    return None if np.isnan(prices).all() else _tidy(np.nanmean(prices))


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
    return replace(scenario, components=[replace(c, **{field: value}) for c in scenario.components])


def _read_family(scenario: Scenario) -> object:
    families = {c.family for c in scenario.components}
    return families.pop() if len(families) == 1 else None


def _write_family(scenario: Scenario, name: str) -> Scenario:
    """Means that the new family cannot have are moved into its typical range."""
    kind = FAMILIES[checks.choice(name, "family", FAMILIES)]
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    both, (least, most) = np.append(theta0, theta1), kind.domain
    was_bounded = any(family_of(c).domain[1] < most for c in scenario.components)
    if both.min() <= least or both.max() >= most or was_bounded:
        ratios = theta1 / theta0 if both.min() > 0 else np.where(theta1 > theta0, 1.5, 1 / 1.5)
        theta0 = stretched(theta0, kind.typical) if np.ptp(theta0) else 0 * theta0 + kind.typical[0]
        theta1 = np.minimum(theta0 * ratios, 0.95 * most)
    parts = []
    for c, normal, abnormal in zip(scenario.components, theta0, theta1, strict=True):
        others = dict.fromkeys(FAMILY_PARAMETERS)
        for field, declared in parameters_of(kind).items():
            others[field] = declared.default if (own := getattr(c, field)) is None else own
        parts.append(moved(c, normal, abnormal, family=name, **others))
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
    "prior": Parameter("Prior, π", lambda s: _tidy(column(s, "prior").mean()), _write_prior),
    "cost_spread": Parameter("Cost spread", _read_spread, _write_spread),
    "ratio": Parameter("Abnormal mean, θ¹/θ⁰", _read_ratio, _write_ratio),
    "gap": Parameter("Size of the change, |θ¹ − θ⁰|", _read_gap, _write_gap),
    "alpha": _scale("False-alarm limit, α", "alpha"),
    "beta": _scale("Miss limit, β", "beta"),
    **{name: _scale(f"{p.label}, {p.symbol}", name) for name, p in FAMILY_PARAMETERS.items()},
    "switch_delay": _setting("Delay per switch", "switch_delay"),
    "observation_cost": _setting("Cost per observation", "observation_cost"),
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
