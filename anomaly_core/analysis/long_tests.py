"""Noticing a test that is too long to be of use, and working out what would shorten it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from anomaly_core.analysis.planning import Plan, plan
from anomaly_core.common import Estimate, InputError
from anomaly_core.families import parameters_of
from anomaly_core.model import Component, Scenario, component_with_means, family_of, with_components
from anomaly_core.policies import design_of

_HOPELESS = 10_000  # observations in one test: a week, at one a minute
_LOPSIDED, _TIMES_THE_OTHERS = 1_000, 100  # or this many, and so many times the median of the rest
_AIM = 100  # observations, for a larger change
_LOOSE = 0.1  # error limits that few would go beyond
_WORTH_SAYING = 0.8  # of the present length


class Remedy(NamedTuple):
    """A change that would shorten a long test, and the test's expected length after it."""

    changes: dict[str, float]  # new values of the component's fields
    samples: Estimate  # the test's expected length with them


class LongTest(NamedTuple):
    """A test that is too long to be useful, and the changes that would shorten it."""

    name: str
    samples: Estimate  # its expected length
    share: float  # of all the observations of a search
    others: int  # how many more tests are too long
    remedies: list[Remedy]  # the shortest first


def overlong_test(result: Plan) -> LongTest | None:
    """Return the component with the longest test, if that test is too long to be useful."""
    scenario, setup = result.scenario, result.setup
    lengths = setup.averaged(setup.samples)
    k = int(lengths.argmax())
    usual = np.median(np.delete(lengths, k)) if setup.count > 1 else math.inf
    limit = np.clip(_TIMES_THE_OTHERS * usual, _LOPSIDED, _HOPELESS)
    if lengths[k] < limit:
        return None
    part, remedies = scenario.components[k], []
    alone = with_components(replace(scenario, model="independent", probes=1), [part])
    for changes in _suggestions(alone, lengths[k]):
        with suppress(InputError):
            changed = component_with_means(part, part.theta0, **{"theta1": part.theta1} | changes)
            samples = plan(replace(alone, components=[changed])).total_time
            if samples.value < _WORTH_SAYING * lengths[k]:
                remedies.append(Remedy(changes, samples))
    error = np.linalg.norm(setup.sample_errors[:, k] * [1 - part.prior, part.prior])
    return LongTest(
        part.name,
        Estimate(float(lengths[k]), setup.methods[k], float(error)),
        float(lengths[k] / lengths.sum()),
        int((lengths >= limit).sum()) - 1,
        sorted(remedies, key=lambda remedy: remedy.samples.value),
    )


def _suggestions(alone: Scenario, length: float) -> Iterator[dict[str, float]]:
    part = alone.components[0]
    if (theta1 := _clearer_change(alone, part)) is not None:
        yield {"theta1": theta1}
    # Which way a family's other parameters lessen the noise is found by trying both.
    for name in parameters_of(type(family_of(part))) if isinstance(part.family, str) else ():
        factor = 10.0 ** math.ceil(math.log10(length / _AIM) / 2)
        for value in (getattr(part, name) / factor, getattr(part, name) * factor):
            yield {name: float(f"{value:.2g}")}
    yield {"alpha": max(part.alpha, _LOOSE), "beta": max(part.beta, _LOOSE)}


def _clearer_change(alone: Scenario, part: Component) -> float | None:
    """Return a round θ¹ that shortens the test to about the target, as far as the family allows."""
    gap, found = part.theta1 - part.theta0, None
    least = math.floor(math.log10(abs(gap)))
    for power in range(least, least + 16):
        for digit in (1, 2, 5):
            if (step := digit * 10.0**power) <= abs(gap):
                continue
            theta1 = round(part.theta0 + math.copysign(step, gap), -power)
            try:
                design = design_of(alone, component_with_means(part, part.theta0, theta1), 0)
            except InputError:
                continue
            found = theta1
            if max(map(design.typical_samples, (part.theta0, theta1))) <= _AIM:
                return found
    return found
