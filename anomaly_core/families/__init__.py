"""Laws of one observation. The parameter θ is the mean in every family."""

from anomaly_core.families.base import (
    Family,
    clip_to_domain,
    has_tails,
    kl_divergence,
    unmet_requirement,
)
from anomaly_core.families.parameter import parameters_of
from anomaly_core.families.registry import FAMILIES, FAMILY_PARAMETERS
from anomaly_core.families.standard import Bernoulli, Gaussian, NegativeBinomial, Poisson

__all__ = [
    "FAMILIES",
    "FAMILY_PARAMETERS",
    "Bernoulli",
    "Family",
    "Gaussian",
    "NegativeBinomial",
    "Poisson",
    "clip_to_domain",
    "has_tails",
    "kl_divergence",
    "parameters_of",
    "unmet_requirement",
]
