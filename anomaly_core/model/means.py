"""Changing the normal mean θ⁰ and the abnormal mean θ¹. `vary` and the sliders both use this."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from anomaly_core.common import Array
from anomaly_core.model.component import Component
from anomaly_core.model.scenario import Scenario

_RANGE_ENDS = (("normal_min", "normal_max"), ("abnormal_min", "abnormal_max"))


def column(scenario: Scenario, field: str) -> Array:
    """Return one field of every component as an array, with NaN where it is not set."""
    return np.array([getattr(c, field) for c in scenario.components], dtype=float)


def tidy(value: float) -> float:
    """Remove the floating-point noise that would turn 15 into 15.000000000000002."""
    return float(f"{value:.13g}")


def ratios(scenario: Scenario) -> Array:
    """Return each component's θ¹/θ⁰. All are NaN unless every mean is positive."""
    theta0, theta1 = column(scenario, "theta0"), column(scenario, "theta1")
    return theta1 / theta0 if min(theta0.min(), theta1.min()) > 0 else theta0 * np.nan


def gaps(scenario: Scenario) -> Array:
    """Return each component's θ¹ − θ⁰."""
    return column(scenario, "theta1") - column(scenario, "theta0")


def following_theta1(theta0: Array, theta1: Array, new_theta0: Array) -> Array:
    """Return θ¹ after θ⁰ has moved. It keeps θ¹/θ⁰ if all means are positive, or else θ¹ − θ⁰."""
    if min(np.min(theta0), np.min(theta1), np.min(new_theta0)) > 0:
        return theta1 * new_theta0 / theta0
    return theta1 + new_theta0 - theta0


def with_means(scenario: Scenario, theta0: Array, theta1: Array) -> Scenario:
    """Return the scenario with a new θ⁰ and θ¹ for each component."""
    parts = map(component_with_means, scenario.components, theta0.tolist(), theta1.tolist())
    return replace(scenario, components=list(parts))


def component_with_means(c: Component, theta0: float, theta1: float, **others: Any) -> Component:
    """Return the component with new means. Its ranges for the true θ move along with them."""
    changes: dict[str, Any] = {"theta0": tidy(theta0), "theta1": tidy(theta1)}
    turn = math.copysign(1, (theta1 - theta0) * (c.theta1 - c.theta0))  # −1 if a rise is now a drop
    for fields, old, new in zip(_RANGE_ENDS, (c.theta0, c.theta1), (theta0, theta1), strict=True):
        ends = [getattr(c, field) for field in fields]
        if ends[0] is not None:
            scales = min(old, new, *ends) > 0
            ends = [new * (x / old) ** turn if scales else new + (x - old) * turn for x in ends]
            changes |= dict(zip(fields, sorted(map(tidy, ends)), strict=True))
    return replace(c, **(others | changes))
