"""Turning a scenario into one solved test for each component, with a cache of solved tests."""

import math
from collections import deque
from collections.abc import Sequence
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
from anomaly_core.policies.problem import SearchProblem, problem_settings
from anomaly_core.sequential import Characteristics, Design, SequentialTest

_SECONDS = 4.0  # the nominal time for solving all the tests of a scenario
_BUDGETS = (2**-6, 1.0)  # the usual least and most seconds for one recursion
_MOST_SECONDS = 7.0  # if the least budgets add up to more than this, they shrink further
_LEAST_BUDGET = 2**-8  # about what the approximation takes

# A scenario may have more tests than the cache holds. They are then found through weak references,
# for as long as a plan refers to them. The latest two such scenarios are kept alive here.
_CACHED_TESTS = 1024
_still_held: WeakValueDictionary[tuple[type, Design], SequentialTest] = WeakValueDictionary()
_latest_large: deque[list[SequentialTest]] = deque(maxlen=2)


class Setup(SearchProblem):
    """A scenario together with the solved test of each component. `prepare` builds one."""

    tests: Sequence[SequentialTest]

    def __init__(
        self,
        scenario: Scenario,
        tests: Sequence[SequentialTest],
        characteristics: Sequence[Characteristics],
    ) -> None:
        super().__init__(tests=tests, characteristics=characteristics, **problem_settings(scenario))
        self.scenario = scenario

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Remember tests that another process solved, so that this one need not solve them."""
        self.__dict__.update(state)
        for test in self.tests:
            if type(test) is sequential_test_class(self.scenario):
                _still_held.setdefault((type(test), test.design), test)

    @cached_property
    def error_prices(self) -> Array:
        """The prices of a false alarm and of a miss, as two rows. A missing price is 0."""
        components = self.scenario.components
        return np.array([(c.false_alarm_cost or 0.0, c.miss_cost or 0.0) for c in components]).T

    @property
    def probes_cost(self) -> float:
        """What all the scenario's probes cost, whether or not each finds work."""
        return self.scenario.probes * (self.scenario.probe_cost or 0.0)

    @cached_property
    def methods(self) -> list[Method]:
        """How each component's sample sizes and error rates were obtained."""
        pairs = zip(self.scenario.components, self.characteristics, strict=True)
        return [method_for(c, least_exact(law.method for law in pair)) for c, pair in pairs]

    @property
    def method(self) -> Method:
        """The least exact of `methods`."""
        return least_exact(self.methods)

    @cached_property
    def simulated_runs(self) -> Array:
        """How many simulated runs stand behind each entry of `samples`; 0 if it was computed."""
        return np.array([[law.runs for law in pair] for pair in self.characteristics]).T

    @cached_property
    def sample_errors(self) -> Array:
        """The standard errors of `samples`."""
        return np.array([[law.standard_error for law in pair] for pair in self.characteristics]).T

    @property
    def error_rate_errors(self) -> Array:
        """The standard errors of `error_rates`."""
        runs, rates = self.simulated_runs, self.error_rates
        return np.sqrt(np.where(runs > 0, rates * (1 - rates), 0) / np.maximum(runs, 1))

    def combined_error(self, errors: Array) -> float:
        """Combine standard errors, given for each state and component, into that of their sum.

        Components that share a simulated test share its error too, so theirs add in full.
        """
        if not errors.any():
            return 0.0
        first = {id(test): k for k, test in enumerate(self.tests)}
        by_test = np.zeros((self.count, 2))
        np.add.at(by_test, [first[id(test)] for test in self.tests], errors.T)
        return float(np.linalg.norm(by_test))


def prepare(scenario: Scenario, progress: Progress = no_progress, plans: int = 1) -> Setup:
    """Solve the test of every component, or find it in the cache.

    An analysis that needs several plans passes their number as `plans`, and they then share the
    time that one plan would get.
    """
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
    """Return the design of a component's test, with `budget` nominal seconds per recursion."""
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
        max_samples=component.max_samples,
    )


@lru_cache(maxsize=_CACHED_TESTS)
def solved_test(kind: type[SequentialTest], design: Design) -> SequentialTest:
    """Return the solved test of a design. Tests hold no state, so all users can share them."""
    if (test := _still_held.get((kind, design))) is None:
        test = kind(design)
        test.characteristics  # noqa: B018 - worked out now, under the caller's progress bar
        _still_held[kind, design] = test
    return test


def forget_solved_tests() -> None:
    """Empty the cache, so that a benchmark can measure how long solving takes."""
    solved_test.cache_clear()
    _still_held.clear()


def check_length(design: Design, name: str) -> None:
    """Raise `LimitError` if the named component's test would be too long to solve."""
    longest = max(design.typical_samples(theta) for theta in (design.theta0, design.theta1))
    if longest > MAX_EXPECTED_SAMPLES:
        raise LimitError(
            f'Component "{name}": theta0 and theta1 are so close that a test would take about '
            f"{longest:.0e} observations; the limit is {MAX_EXPECTED_SAMPLES:.0e}."
        )


def _budget(scenario: Scenario, seconds: float) -> float:
    """Share the time among the recursions that the scenario needs.

    The result is a power of two, so that a slightly changed scenario finds its tests in the cache.
    """
    distinct = {design_of(scenario, component, 0) for component in scenario.components}
    recursions = sum(
        1 if low == high else 12 for d in distinct for low, high in (d.normal, d.abnormal)
    )
    if scenario.boundaries == "calibrated":
        recursions += 20 * len(distinct)
    budget = np.clip(seconds / recursions, *_BUDGETS)
    budget = max(min(budget, _MOST_SECONDS / recursions), _LEAST_BUDGET)
    return 2.0 ** math.floor(math.log2(budget))
