"""How one reading becomes evidence: its probability under each hypothesis, and their log ratio."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from anomaly_core.common import InputError
from anomaly_core.families import has_tails
from anomaly_core.model import Scenario, family_of


def reading_evidence(scenario: Scenario, readings: ArrayLike) -> pd.DataFrame:
    """Return the evidence that each reading gives about the scenario's first component.

    The table has a row for each ``reading``. ``p_normal`` and ``p_abnormal`` are its probabilities
    f₀(y) and f₁(y), and ``step`` is log(f₁(y) / f₀(y)), which it adds to the log-likelihood ratio.
    The readings must be counts, since only those have probabilities of their own.
    """
    component = scenario.components[0]
    family, counts = family_of(component), np.asarray(readings, float)
    if not (family.discrete and has_tails(family)):
        raise InputError(f"A reading of the {family.label} family has no probability of its own.")

    def probability(theta: float) -> np.ndarray:
        at_most, above = family.tails(counts, theta, 1)
        below, at_least = family.tails(counts - 1, theta, 1)
        # Subtracting within the smaller tail keeps the digits of a tiny probability.
        return np.where(counts > theta, at_least - above, at_most - below)

    gain, offset = family.log_ratio(component.theta1, component.theta0)
    return pd.DataFrame(
        {
            "reading": counts,
            "p_normal": probability(component.theta0),
            "p_abnormal": probability(component.theta1),
            "step": gain * counts - offset,
        }
    )
