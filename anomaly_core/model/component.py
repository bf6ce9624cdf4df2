"""A component of the system, and the checks on its fields."""

import math
from collections.abc import Hashable
from dataclasses import MISSING, dataclass, fields
from typing import TypeVar

from anomaly_core.common import MAX_EXPECTED_SAMPLES, MAX_NAME_LENGTH, InputError, Method, checks
from anomaly_core.families import FAMILIES, FAMILY_PARAMETERS, Family, parameters_of
from anomaly_core.sequential import Range

_LARGEST, _SMALLEST = 1e15, 1e-15
_WIDEST_BOUNDARY, _NARROWEST_BOUNDARY = 100, 1e-6

_REQUIRED = {
    "cost": (0, _LARGEST),
    "prior": (0, 1),
    "theta0": (-_LARGEST, _LARGEST),
    "theta1": (-_LARGEST, _LARGEST),
    "alpha": (_SMALLEST, 1),
    "beta": (_SMALLEST, 1),
}
_OPTIONAL = {
    **{name: declared.domain for name, declared in FAMILY_PARAMETERS.items()},
    "lower": (-_WIDEST_BOUNDARY, _WIDEST_BOUNDARY),
    "upper": (-_WIDEST_BOUNDARY, _WIDEST_BOUNDARY),
    "normal_min": (-_LARGEST, _LARGEST),
    "normal_max": (-_LARGEST, _LARGEST),
    "abnormal_min": (-_LARGEST, _LARGEST),
    "abnormal_max": (-_LARGEST, _LARGEST),
}

ERROR_PRICES = ("false_alarm_cost", "miss_cost")
STAND_IN = "stand_in"

_Class = TypeVar("_Class", bound=type)


def _with_family_parameters(cls: _Class) -> _Class:
    """Add an optional field for each parameter that a listed family declares, after `beta`."""
    own = list(cls.__annotations__.items())
    at = list(cls.__annotations__).index("beta") + 1
    cls.__annotations__ = dict(
        [*own[:at], *((n, float | None) for n in FAMILY_PARAMETERS), *own[at:]]
    )
    for name in FAMILY_PARAMETERS:
        setattr(cls, name, None)
    return cls


@dataclass(frozen=True, kw_only=True)
@_with_family_parameters
class Component:
    """One component that may be abnormal, and the settings of its test.

    Parameters
    ----------
    name : str
        A name that is unique within the scenario.
    cost : float
        c, what the component costs per time step while it is abnormal and its test has not ended.
    prior : float
        π, the probability that it is abnormal.
    family : str or Family, default "poisson"
        The distribution of a reading: "poisson", "gaussian", "negative_binomial", "bernoulli",
        "exponential", or an instance of your own `Family`.
    theta0, theta1 : float
        θ⁰ and θ¹, the mean of one reading when the component is normal and when it is abnormal.
        Either may be the larger.
    alpha, beta : float, default 0.01
        The limits on the probability of a false alarm (α) and of a miss (β).
    sigma : float, optional
        The standard deviation of a reading. The Gaussian family needs it.
    dispersion : float, optional
        The r in the variance θ + θ²/r. The negative binomial family needs it.
    lower, upper : float, optional
        The SPRT's boundaries on the log-likelihood ratio, in place of those that α and β give.
        If both are given, 0 need not lie between them. Every test takes at least one reading.
    normal_min, normal_max, abnormal_min, abnormal_max : float, optional
        A pair makes the true mean in that state uniform over a range, instead of exactly θ⁰ or θ¹.
    false_alarm_cost, miss_cost : float, optional
        The price of one wrong verdict. They count in `Plan.total_cost`, and `optimize` needs them.
    max_samples : int, optional
        The most readings that the test may take. At the cap, it declares abnormal if the
        log-likelihood ratio is at or above the midpoint of the boundaries.
    origin : str, optional
        "stand_in" marks a Gaussian model that only imitates a robust test fitted to a log.
        Results for such a component are labelled as estimates.

    Raises
    ------
    InputError
        If a field is missing or out of range. The message names the component and the field.

    Examples
    --------
    >>> db = Component(name="db", cost=40, prior=0.3, theta0=10, theta1=15)
    >>> db.family, db.alpha
    ('poisson', 0.01)
    """

    name: str
    cost: float
    prior: float
    family: str | Family = "poisson"
    theta0: float
    theta1: float
    alpha: float = 0.01
    beta: float = 0.01
    lower: float | None = None
    upper: float | None = None
    normal_min: float | None = None
    normal_max: float | None = None
    abnormal_min: float | None = None
    abnormal_max: float | None = None
    false_alarm_cost: float | None = None
    miss_cost: float | None = None
    max_samples: int | None = None
    origin: str | None = None

    def __post_init__(self) -> None:
        _check_name(self.name)
        try:
            self._check_fields()
            self._check_hypotheses()
            self._check_boundaries()
        except InputError as error:
            raise InputError(f'Component "{self.name}": {error}') from None

    def _check_fields(self) -> None:
        for field, (least, most) in (_REQUIRED | _OPTIONAL).items():
            value = getattr(self, field)
            if type(value) is float and least <= value <= most:
                continue
            if value is not None or field in _REQUIRED:
                object.__setattr__(self, field, checks.number(value, field, least, most))
        check_error_limits(self.alpha, self.beta)
        for field in ERROR_PRICES:
            if (price := getattr(self, field)) is not None:
                object.__setattr__(self, field, checks.price(price, field))
        if self.max_samples is not None:
            cap = checks.whole(self.max_samples, "max_samples", 1, MAX_EXPECTED_SAMPLES)
            object.__setattr__(self, "max_samples", cap)
        if self.origin is not None:
            object.__setattr__(self, "origin", checks.choice(self.origin, "origin", [STAND_IN]))
        if isinstance(self.family, Family):
            if not isinstance(self.family, Hashable):
                raise InputError("family must be hashable; make it a frozen dataclass.")
            return
        family = checks.choice(self.family, "family", FAMILIES)
        object.__setattr__(self, "family", family)
        for name in parameters_of(FAMILIES[family]):
            if getattr(self, name) is None:
                raise InputError(f"{name} is missing; the family {family} needs it.")

    def _check_boundaries(self) -> None:
        lower, upper = self.lower, self.upper
        if lower is not None and upper is not None:
            if lower > upper:
                raise InputError(f"lower is {lower:g}; it must be at most upper, {upper:g}.")
        elif lower is not None and lower > -_NARROWEST_BOUNDARY:
            raise InputError(f"lower is {lower:g}; it must be below 0, unless upper is given too.")
        elif upper is not None and upper < _NARROWEST_BOUNDARY:
            raise InputError(f"upper is {upper:g}; it must be above 0, unless lower is given too.")

    def _check_hypotheses(self) -> None:
        family = family_of(self)
        check_theta(family, self.theta0, "theta0")
        check_theta(family, self.theta1, "theta1")
        if self.theta0 == self.theta1:
            raise InputError(f"theta0 and theta1 are both {self.theta0:g}; they must differ.")
        ends = {"normal": (self.theta0, self.theta1), "abnormal": (self.theta1, self.theta0)}
        for state, (own, other) in ends.items():
            low, high = getattr(self, f"{state}_min"), getattr(self, f"{state}_max")
            if low is None and high is None:
                continue
            if low is None or high is None or low > high:
                raise InputError(f"give both {state}_min and {state}_max, the smaller first.")
            for field, value in ((f"{state}_min", low), (f"{state}_max", high)):
                check_theta(family, value, field)
                if (value - own) * (other - own) > 0:
                    side = "most" if other > own else "least"
                    raise InputError(
                        f"{field} is {value:g}; to be {state} it must be at {side} {own:g}."
                    )


FIELDS = tuple(field.name for field in fields(Component))
NUMBER_FIELDS = (*_REQUIRED, *_OPTIONAL, *ERROR_PRICES, "max_samples")
REQUIRED_FIELDS = tuple(field.name for field in fields(Component) if field.default is MISSING)


def family_of(component: Component) -> Family:
    """Return the component's family as an object, with its parameters filled in."""
    if isinstance(component.family, Family):
        return component.family
    kind = FAMILIES[component.family]
    return kind(**{name: getattr(component, name) for name in parameters_of(kind)})


def method_for(component: Component, method: Method) -> Method:
    """Return the label for a result of `method`. A stand-in's results are only estimates."""
    return Method.ESTIMATE if component.origin == STAND_IN else method


def theta_priors(c: Component) -> tuple[Range, Range]:
    """Return the range of the true θ when the component is normal, and when it is abnormal."""

    def span(low: float | None, high: float | None, point: float) -> Range:
        return (point, point) if low is None or high is None else (low, high)

    return span(c.normal_min, c.normal_max, c.theta0), span(
        c.abnormal_min, c.abnormal_max, c.theta1
    )


def check_error_limits(alpha: float, beta: float) -> None:
    """Refuse α and β unless each is a probability and α + β < 1."""
    total = checks.number(alpha, "alpha", _SMALLEST, 1) + checks.number(beta, "beta", _SMALLEST, 1)
    if total >= 1 - 1e-6:
        raise InputError(f"alpha + beta is {total:g}; it must be below 1.")


def check_theta(family: Family, theta: float, field: str) -> None:
    """Refuse a mean that the family cannot have, or that is too large to calculate with."""
    least, most = family.domain
    if not least + _SMALLEST < checks.number(theta, field, -_LARGEST, _LARGEST) < most - 1e-12:
        allowed = f"above {least:g}" + (f" and below {most:g}" if math.isfinite(most) else "")
        raise InputError(
            f"{field} is {theta:g}; for the {family.label} family it must be {allowed}."
        )
    if theta**2 > 1e18 * family.variance(theta):
        raise InputError(
            f"{field} is over a billion standard deviations from 0; subtract a constant from it."
        )


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError("A component has no name; give each one a name, as text.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f'The name "{name[:30]}…" is longer than {MAX_NAME_LENGTH} characters.')
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError(f"The name {name!a} is not valid Unicode; type it again.")
