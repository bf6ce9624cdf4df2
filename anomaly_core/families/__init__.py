"""Laws of one observation. The parameter θ is the mean in every family."""

from anomaly_core.families.base import Family, divergence, has_tails, impossible, inside
from anomaly_core.families.listed import FAMILIES, FAMILY_PARAMETERS
from anomaly_core.families.parameter import parameters_of
from anomaly_core.families.standard import Bernoulli, Gaussian, NegativeBinomial, Poisson

__all__ = [
    "FAMILIES",
    "FAMILY_PARAMETERS",
    "Bernoulli",
    "Family",
    "Gaussian",
    "NegativeBinomial",
    "Poisson",
    "divergence",
    "has_tails",
    "impossible",
    "inside",
    "parameters_of",
]
