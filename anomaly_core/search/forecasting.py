"""What is still to come in a search that is under way."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from anomaly_core.common import Array, Method, least_exact
from anomaly_core.policies import SearchProblem, draw_states, until_found
from anomaly_core.search.running_test import RunningTest
from anomaly_core.sequential import ABNORMAL, UNDECIDED, SequentialTest

_SEED = 20_140_816
_SIMULATED_READINGS = 40_000
_FEWEST_RUNS, _MOST_RUNS = 10, 2_000

Reader = Callable[[int], float]  # from a component's position to its next reading


class Forecast(NamedTuple):
    """For each component, its expected further readings and its chance of ending abnormal."""

    readings: Array
    p_abnormal: Array
    method: Method


def remainders(tests: Sequence[RunningTest]) -> Forecast:
    """Forecast each test alone, in two rows: given that it is normal, and that it is abnormal.

    A decided test has no readings left, and a certain verdict.
    """
    readings, alarms = np.zeros((2, len(tests))), np.zeros((2, len(tests)))
    methods = {Method.EXACT}
    for k, test in enumerate(tests):
        if test.verdict != UNDECIDED:
            alarms[:, k] = test.verdict == ABNORMAL
            continue
        for state, law in enumerate(test.forecast()):
            readings[state, k], alarms[state, k] = law.expected_samples, law.p_abnormal
            methods.add(law.method)
    return Forecast(readings, alarms, least_exact(methods))


def to_the_end(rest: Forecast, beliefs: Array) -> Forecast:
    """Forecast a search in which every test runs to its verdict, whatever the policy."""
    weights = np.stack([1 - beliefs, beliefs])
    readings, p_abnormal = (weights * rest.readings).sum(0), (weights * rest.p_abnormal).sum(0)
    return Forecast(readings, p_abnormal, rest.method)


def until_found_in_order(rest: Forecast, beliefs: Array, order: Sequence[int]) -> Forecast:
    """Forecast one probe that takes the undecided components in `order` until it finds one.

    The cleared components come first, as tests that say "normal" without a reading, since one of
    them may be the culprit after all.
    """
    cleared = sorted(set(range(len(beliefs))) - set(order))
    error_rates = np.stack([rest.p_abnormal[0], 1 - rest.p_abnormal[1]])
    outcome = until_found.outcome(beliefs, rest.readings, error_rates, np.array([*cleared, *order]))
    return Forecast(outcome.readings, outcome.false_alarms + outcome.found, rest.method)


def by_simulation(
    problem: SearchProblem,
    tests: Sequence[RunningTest],
    beliefs: Array,
    finish: Callable[[Reader], Sequence[RunningTest]],
) -> Forecast:
    """Forecast by simulating the rest of the search, with true states drawn from the beliefs.

    `finish` runs a copy of the search to its end on the given readings, and returns its tests.
    """
    rng, work = np.random.default_rng(_SEED), 0
    ends: list[Any] = []
    taken = np.array([len(test.readings) for test in tests])
    while len(ends) < _FEWEST_RUNS or (len(ends) < _MOST_RUNS and work < _SIMULATED_READINGS):
        abnormal = draw_states(beliefs, problem.exclusive, rng, 1)[:, 0]
        finished = finish(_reader(tests, abnormal, rng))
        ends.append(np.array([(len(t.readings), t.verdict == ABNORMAL) for t in finished]))
        work += int((ends[-1][:, 0] - taken).sum()) + len(tests)
    readings, p_abnormal = np.mean(ends, axis=0).T
    return Forecast(readings - taken, p_abnormal, Method.SIMULATION)


def _reader(tests: Sequence[RunningTest], abnormal: Array, rng: np.random.Generator) -> Reader:
    thetas: dict[int, float] = {}

    def read(k: int) -> float:
        rule = tests[k].rule
        assert isinstance(rule, SequentialTest)
        design = rule.design
        if k not in thetas:
            low, high = prior = design.abnormal if abnormal[k] else design.normal
            thetas[k] = low
            if low < high:
                nodes, weights = design.posterior_nodes(prior, np.array(tests[k].readings))
                thetas[k] = rng.choice(nodes, p=weights)
        return float(design.family.sample(rng, thetas[k], (1,))[0])

    return read
