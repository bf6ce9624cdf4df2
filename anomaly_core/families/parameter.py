"""A family's parameters other than its mean, each declared once."""

from dataclasses import field, fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple


class FamilyParameter(NamedTuple):
    """The declaration of a family's extra parameter, such as the Gaussian's σ.

    Validation, files, links, the component table, sliders and sweeps are all derived from it.
    """

    default: float
    label: str
    symbol: str
    domain: tuple[float, float]  # both ends are allowed
    typical: tuple[float, float]  # what a slider spans
    about: str


def parameter(default: float, **declaration: Any) -> Any:
    """Declare a dataclass field as a family's parameter. The keywords go to `FamilyParameter`."""
    return field(default=default, metadata={"declared": FamilyParameter(default, **declaration)})


@cache
def parameters_of(kind: type) -> dict[str, FamilyParameter]:
    """Return the parameters that a family's class declares, by name."""
    own = fields(kind) if is_dataclass(kind) else ()
    return {f.name: f.metadata["declared"] for f in own if "declared" in f.metadata}
