"""The families that files, links, pages and commands know by name."""

from anomaly_core.families import standard
from anomaly_core.families.base import Family
from anomaly_core.families.parameter import parameters_of

FAMILIES: dict[str, type[Family]] = {
    "poisson": standard.Poisson,
    "negative_binomial": standard.NegativeBinomial,
    "bernoulli": standard.Bernoulli,
    "gaussian": standard.Gaussian,
    "exponential": standard.Exponential,
}

# Each becomes a field of `Component`. Families that use one name share the field.
FAMILY_PARAMETERS = {
    name: declared for kind in FAMILIES.values() for name, declared in parameters_of(kind).items()
}
