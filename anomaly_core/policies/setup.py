"""A scenario made ready for use: a test per component, and what each test does."""

import math
from collections import deque
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from anomaly_core.common import (
    MAX_EXPECTED_SAMPLES,
    Array,
    LimitError,
    Method,
    Progress,
    cached_property,
    interleaved_order,
    least_exact,
    no_progress,
    with_time_limit,
)
from anomaly_core.model import (
    PRICED_BOUNDARIES,
    Component,
    Scenario,
    family_of,
    method_for,
    sequential_test_class,
    theta_priors,
)
from anomaly_core.sequential import Design, OperatingCharacteristic, SequentialTest

_SECONDS = 4.0  # nominal time for a scenario's exact figures
_BUDGETS = (2**-6, 1.0)  # the least and the most of it that one θ gets
_MOST_SECONDS = 7.0  # where even the least would add up to more, one θ gets less ...
_LEAST_BUDGET = 2**-8  # ... down to about what the approximation takes

# A scenario with more tests than the cache holds finds them among those that someone still holds,
# such as a plan. The latest two such scenarios are held here.
_CACHED_TESTS = 1024
_still_held: WeakValueDictionary[tuple[type, Design], SequentialTest] = WeakValueDictionary()
_latest_large: deque[list[SequentialTest]] = deque(maxlen=2)


@dataclass(frozen=True, eq=False)
class Setup:
    """Arrays follow the input order. Where there are two rows, they are H0 and H1."""

    scenario: Scenario
    tests: list[SequentialTest]
    characteristics: list[tuple[OperatingCharacteristic, OperatingCharacteristic]]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Tests that were solved in another process need not be solved again in this one."""
        self.__dict__.update(state)
        for test in self.tests:
            if type(test) is sequential_test_class(self.scenario):
                _still_held.setdefault((type(test), test.design), test)

    @property
    def count(self) -> int:
        return len(self.tests)

    @property
    def probes(self) -> int:
        return min(self.scenario.probes, self.count)

    @property
    def exclusive(self) -> bool:
        return self.scenario.model == "exclusive"

    @cached_property
    def costs(self) -> Array:
        return np.array([component.cost for component in self.scenario.components])

    @cached_property
    def priors(self) -> Array:
        return np.array([component.prior for component in self.scenario.components])

    @property
    def weights(self) -> Array:
        """π·c: what one step of waiting for a component is expected to cost."""
        return self.priors * self.costs

    @cached_property
    def samples(self) -> Array:
        return np.array([[law.expected_samples for law in pair] for pair in self.characteristics]).T

    @cached_property
    def sample_errors(self) -> Array:
        return np.array([[law.standard_error for law in pair] for pair in self.characteristics]).T

    @cached_property
    def textbook_samples(self) -> Array:
        """Wald's approximation for the SPRT, the paper's asymptote for other tests."""
        return np.array([test.textbook_sample_sizes for test in self.tests]).T

    @property
    def ranking_samples(self) -> Array:
        return self.textbook_samples if self.scenario.sample_sizes == "wald" else self.samples

    @cached_property
    def error_rates(self) -> Array:
        return np.array([(h0.p_abnormal, h1.p_normal) for h0, h1 in self.characteristics]).T

    @cached_property
    def methods(self) -> list[Method]:
        pairs = zip(self.scenario.components, self.characteristics, strict=True)
        return [method_for(c, least_exact(law.method for law in pair)) for c, pair in pairs]

    @property
    def method(self) -> Method:
        return least_exact(self.methods)

    def averaged(self, samples: Array) -> Array:
        """E[N], from E[N|H0] and E[N|H1]."""
        return (1 - self.priors) * samples[0] + self.priors * samples[1]

    def delays(self, samples: Array, exclusive: bool | None = None) -> Array:
        """How long each component holds up an abnormal one that comes after it."""
        exclusive = self.exclusive if exclusive is None else exclusive
        return samples[0] if exclusive else self.averaged(samples)

    def indices(self, samples: Array, exclusive: bool | None = None) -> Array:
        """πc/E[N], or πc/E[N|H0] in the exclusive model."""
        return self.weights / self.delays(samples, exclusive)


def prepare(scenario: Scenario, progress: Progress = no_progress, plans: int = 1) -> Setup:
    """With `plans` above 1, this is one of so many that must share the time of one."""
    budget = _budget(scenario, _SECONDS / plans)
    designs = [design_of(scenario, component, budget) for component in scenario.components]
    distinct = list(dict(zip(designs, scenario.components, strict=True)).items())
    report = with_time_limit(
        progress, f"Working out {len(distinct):,} different tests", len(distinct)
    )
    tests = {}
    for done, k in enumerate(interleaved_order(len(distinct)), 1):
        design, component = distinct[k]
        check_length(design, component.name)
        tests[design] = solved_test(sequential_test_class(scenario), design)
        report(done / len(distinct))
    if len(tests) > _CACHED_TESTS // 2:
        _latest_large.append(list(tests.values()))
    return Setup(scenario, [tests[d] for d in designs], [tests[d].characteristics for d in designs])


def design_of(scenario: Scenario, component: Component, budget: float) -> Design:
    by_hand = scenario.test == "sprt"
    return Design(
        family_of(component),
        component.theta0,
        component.theta1,
        component.alpha,
        component.beta,
        *theta_priors(component),
        boundaries=str(scenario.boundaries),
        observation_cost=(
            scenario.observation_cost if scenario.boundaries in PRICED_BOUNDARIES else None
        ),
        lower=component.lower if by_hand else None,
        upper=component.upper if by_hand else None,
        budget=budget,
    )


@lru_cache(maxsize=_CACHED_TESTS)
def solved_test(kind: type[SequentialTest], design: Design) -> SequentialTest:
    """Tests hold no run's state, so every user and every scenario can share them."""
    if (test := _still_held.get((kind, design))) is None:
        test = kind(design)
        test.characteristics  # noqa: B018 - worked out now, under the caller's progress bar
        _still_held[kind, design] = test
    return test


def forget_solved_tests() -> None:
    """For measuring how long it takes to solve them."""
    solved_test.cache_clear()
    _still_held.clear()


def check_length(design: Design, name: str) -> None:
    longest = max(design.typical_samples(theta) for theta in (design.theta0, design.theta1))
    if longest > MAX_EXPECTED_SAMPLES:
        raise LimitError(
            f'Component "{name}": theta0 and theta1 are so close that a test would take about '
            f"{longest:.0e} observations; the limit is {MAX_EXPECTED_SAMPLES:.0e}."
        )


def _budget(scenario: Scenario, seconds: float) -> float:
    """A power of two, so that a small change of scenario finds its tests in the cache."""
    distinct = {design_of(scenario, component, 0) for component in scenario.components}
    recursions = sum(
        1 if low == high else 12 for d in distinct for low, high in (d.normal, d.abnormal)
    )
    if scenario.boundaries == "calibrated":
        recursions += 20 * len(distinct)
    budget = np.clip(seconds / recursions, *_BUDGETS)
    budget = max(min(budget, _MOST_SECONDS / recursions), _LEAST_BUDGET)
    return 2.0 ** math.floor(math.log2(budget))
