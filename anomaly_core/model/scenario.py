"""The whole problem: components, how anomalies arise, and how they are searched for."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from anomaly_core.common import (
    MAX_COMPONENTS,
    MAX_PROBES,
    MAX_SWITCH_DELAY,
    InputError,
    LimitError,
    checks,
)
from anomaly_core.model.component import ERROR_PRICES, Component
from anomaly_core.sequential import TESTS, SequentialTest

MODELS = ("independent", "exclusive")
STOPS = ("all", "found")
SEARCH_PRICES = ("reading_cost", "probe_cost")
SAMPLE_SIZES = ("exact", "wald")
PRICED_BOUNDARIES = ("lai", "schwarz")  # these follow from a cost per observation
_UNITS, _LONGEST_UNIT = ("cost_unit", "step_unit"), 20


class _InheritedRule(str):
    """The name of a boundary rule, as a validated scenario stores it.

    `replace(scenario, test=...)` passes the old rule on to the new test. The type tells such a
    rule, which gives way if the new test lacks it, from a wrong one that the caller asked for.
    """

    __slots__ = ()


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The whole problem: the components, how anomalies arise, and how they are searched for.

    A scenario is immutable. Derive another with `dataclasses.replace` or `vary`.

    Parameters
    ----------
    components : sequence of Component
        The K components.
    model : {"independent", "exclusive"}, default "independent"
        Whether each component is abnormal independently, or exactly one is. Exclusive priors must
        sum to 1, and are rescaled if they are within 2% of it.
    probes : int, default 1
        M, the number of components that can be read at the same time.
    test : {"sprt", "sglrt", "salrt"} or a subclass of SequentialTest, default "sprt"
        The sequential test that is run on each component.
    boundaries : str, optional
        How the stopping boundaries are set. The SPRT has "wald" (its default) and "calibrated".
        The SGLRT has "calibrated" (its default), "lai" and "schwarz". docs/methods.md has them all.
    observation_cost : float, optional
        The c that sets Lai's and Schwarz's boundaries. It is not a price; see `reading_cost`.
    sample_sizes : {"exact", "wald"}, default "exact"
        Whether the index uses exact expected test lengths, or the paper's approximations.
    switch_delay : int, default 0
        The time steps lost whenever the policy "switching" interrupts a test.
    own_order : sequence of str, optional
        The names in the order of the policy "own". Those left out follow in input order.
    cost_unit, step_unit : str, optional
        Labels for costs and time steps, such as "$" and "minute". They change no number.
    reading_cost, probe_cost : float, optional
        The price of one reading, and of having one probe for one search.
    stop : {"all", "found"}, default "all"
        Whether every component is tested, as in the paper, or the search ends at the first
        abnormal verdict. "found" needs the exclusive model.

    Attributes
    ----------
    notices : tuple of str
        What was adjusted while the scenario was read or validated.

    Raises
    ------
    InputError
        If a setting is unknown or out of range, or two components have the same name.
    LimitError
        If there are too many components.

    Examples
    --------
    >>> db = Component(name="db", cost=40, prior=0.3, theta0=10, theta1=15)
    >>> cache = Component(name="cache", cost=10, prior=0.4, theta0=10, theta1=25)
    >>> Scenario(components=[db, cache], probes=2).names
    ['db', 'cache']
    """

    components: Sequence[Component]
    model: str = "independent"
    probes: int = 1
    test: str | type[SequentialTest] = "sprt"
    boundaries: str | None = None
    observation_cost: float | None = None
    sample_sizes: str = "exact"
    switch_delay: int = 0
    own_order: Sequence[str] = ()
    cost_unit: str | None = None
    step_unit: str | None = None
    reading_cost: float | None = None
    probe_cost: float | None = None
    stop: str = "all"
    notices: tuple[str, ...] = field(default=(), init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        self._set("components", tuple(self.components))
        self._set("model", checks.choice(self.model, "model", MODELS))
        self._set("probes", checks.whole(self.probes, "probes", 1, MAX_PROBES))
        self._set("sample_sizes", checks.choice(self.sample_sizes, "sample_sizes", SAMPLE_SIZES))
        delay = checks.whole(self.switch_delay, "switch_delay", 0, MAX_SWITCH_DELAY)
        self._set("switch_delay", delay)
        for name in SEARCH_PRICES:
            if (price := getattr(self, name)) is not None:
                self._set(name, checks.price(price, name))
        self._check_stop()
        self._check_test()
        self._check_names()
        for name in _UNITS:
            _check_unit(getattr(self, name), name)
        if self.model == "exclusive":
            self._check_exclusive_priors()

    @property
    def names(self) -> list[str]:
        """The components' names, in input order."""
        return [component.name for component in self.components]

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _check_stop(self) -> None:
        self._set("stop", checks.choice(self.stop, "stop", STOPS))
        if self.stop == "found" and self.model != "exclusive":
            raise InputError(
                'stop is "found", which needs the exclusive model. In the independent model '
                "several components may be abnormal, so finding one does not clear the others. "
                'Set model to "exclusive", or stop to "all".'
            )

    def _check_test(self) -> None:
        if not (isinstance(self.test, type) and issubclass(self.test, SequentialTest)):
            self._set("test", checks.choice(self.test, "test", TESTS))
        kind = sequential_test_class(self)
        rule, rules = self.boundaries, kind.boundary_rules
        if rule is None or (isinstance(rule, _InheritedRule) and rule not in rules):
            rule = rules[0]
        rule = checks.choice(rule, f"boundaries (for the {kind.label})", rules)
        self._set("boundaries", _InheritedRule(rule))
        if self.observation_cost is not None or self.boundaries in PRICED_BOUNDARIES:
            price = checks.number(self.observation_cost, "observation_cost", 1e-15, 0.9)
            self._set("observation_cost", price)

    def _check_names(self) -> None:
        check_count(len(self.components))
        if not all(isinstance(component, Component) for component in self.components):
            raise InputError("components must all be Component objects.")
        name, count = Counter(self.names).most_common(1)[0]
        if count > 1:
            raise InputError(f'Component "{name}": name is used {count} times; make each unique.')
        order = self.own_order
        if not isinstance(order, list | tuple) or not all(isinstance(n, str) for n in order):
            raise InputError("own_order must be a list of component names.")
        self._set("own_order", tuple(order))
        if surplus := Counter(order) - Counter(self.names):
            raise InputError(
                f'own_order has "{next(iter(surplus))}", which is unknown or repeated.'
            )

    def _check_exclusive_priors(self) -> None:
        total = math.fsum(component.prior for component in self.components)
        if abs(total - 1) > 0.02 + 1e-12:
            raise InputError(
                f"The priors sum to {total:.6g}. In the exclusive model exactly one component "
                "is abnormal, so the prior column must sum to 1."
            )
        if abs(total - 1) > 1e-9:
            self._set("components", normalised(self.components))
            add_notices(self, [f"The priors summed to {total:.6g} and were rescaled to sum to 1."])


SETTINGS = tuple(f.name for f in fields(Scenario) if f.init and f.name != "components")


def general_settings(scenario: Scenario) -> dict[str, Any]:
    """Return the settings that do not refer to these components, and so carry over to others."""
    return {
        name: getattr(scenario, name) for name in SETTINGS if name not in ("own_order", *_UNITS)
    }


def _check_unit(unit: object, name: str) -> None:
    is_text = isinstance(unit, str) and unit.isprintable() and unit.strip()
    if unit is not None and not (is_text and len(str(unit)) <= _LONGEST_UNIT):
        raise InputError(f"{name} must be text of 1 to {_LONGEST_UNIT} characters, or be left out.")


def check_count(components: int) -> None:
    """Refuse a scenario with no components, or with more than the limit."""
    if not components:
        raise InputError("There are no components; add at least one.")
    if components > MAX_COMPONENTS:
        raise LimitError(f"There are {components:,} components; the limit is {MAX_COMPONENTS:,}.")


def sequential_test_class(scenario: Scenario) -> type[SequentialTest]:
    """Return the class of the scenario's test."""
    return TESTS[scenario.test] if isinstance(scenario.test, str) else scenario.test


def normalised(components: Sequence[Component]) -> tuple[Component, ...]:
    """Return the components with their priors scaled to sum to 1."""
    total = math.fsum(component.prior for component in components)
    return tuple(
        replace(c, prior=c.prior / total if total else 1 / len(components)) for c in components
    )


def with_components(scenario: Scenario, components: Sequence[Component]) -> Scenario:
    """Return a scenario with the same settings and other components."""
    names = {component.name for component in components}
    own_order = [name for name in scenario.own_order if name in names]
    return replace(scenario, components=components, own_order=own_order)


def has_error_prices(scenario: Scenario) -> bool:
    """Return whether any component has a price for a false alarm or for a miss."""
    return any(getattr(c, name) is not None for c in scenario.components for name in ERROR_PRICES)


def has_prices(scenario: Scenario) -> bool:
    """Return whether anything has a price: an error, a reading or a probe."""
    return has_error_prices(scenario) or any(
        getattr(scenario, name) is not None for name in SEARCH_PRICES
    )


def without_prices(scenario: Scenario) -> Scenario:
    """Return the scenario with no price on errors, readings or probes."""
    parts = [replace(c, false_alarm_cost=None, miss_cost=None) for c in scenario.components]
    return replace(scenario, components=parts, reading_cost=None, probe_cost=None)


def add_notices(scenario: Scenario, notices: Sequence[str]) -> Scenario:
    """Add notices to a scenario in place. Call this only on one that you have just built."""
    scenario._set("notices", (*notices, *scenario.notices))
    return scenario


def position(scenario: Scenario, name: str | None) -> int:
    """Return the index of the named component, or 0 if no name is given."""
    if name is not None and name not in scenario.names:
        raise InputError(f'There is no component named "{name}".')
    return 0 if name is None else scenario.names.index(name)
