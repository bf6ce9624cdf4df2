"""One search, fed with readings as they arrive: from a simulation, a log or a live system."""

import copy
import math
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from anomaly_core.common import (
    Estimate,
    InputError,
    Method,
    ResultDisplay,
    checks,
    format_count,
    format_names,
)
from anomaly_core.families import Family, unmet_requirement
from anomaly_core.model import Scenario, family_of
from anomaly_core.policies import (
    POLICIES,
    Queue,
    SearchProblem,
    Setup,
    policy_for,
    prepare,
    seeds_of,
)
from anomaly_core.search import forecasting
from anomaly_core.search.probes import Probes
from anomaly_core.search.run import Run, posterior, track_of
from anomaly_core.search.running_test import RunningTest
from anomaly_core.sequential import ABNORMAL, NORMAL, UNDECIDED, VERDICTS

_LARGEST_READING = 1e100  # so that no statistic overflows


class Search(ResultDisplay):
    """A search in steps: `ask` names the components to read, and `tell` takes their readings.

    Call `ask`, take the readings, and pass them to `tell`, until `ask` returns no names. Time is
    counted in steps from 1.

    Parameters
    ----------
    scenario : Scenario
        The components and the settings of the search. Inside the package, a `SearchProblem` can
        take its place; its readings are not checked against any family.
    policy : str
        The name of any policy. Inside the package, a `Queue` can take its place.
    seed : int
        The seed for the policy "random".

    Attributes
    ----------
    steps : int
        The steps so far, including those with no reading and those spent moving a probe.

    Raises
    ------
    InputError
        If the policy is unknown, or is not defined for the scenario's test.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> search, level = Search(preset("wald-misleads")), {"A": 100, "B": 20}
    >>> while names := search.ask():
    ...     search.tell({name: level[name] for name in names})
    >>> search
    <Search: finished after 3 steps, found B>
    """

    def __init__(
        self, scenario: Scenario | SearchProblem, policy: str | Queue = "index", seed: int = 0
    ) -> None:
        self._families: list[Family] | None = None
        if isinstance(scenario, Scenario):
            if not isinstance(policy, Queue):
                policy_for(scenario, policy)  # so that it is refused before any test is solved
            self._families = [family_of(component) for component in scenario.components]
        problem = prepare(scenario) if isinstance(scenario, Scenario) else scenario
        self._problem, self._names = problem, problem.names
        self._queue = policy if isinstance(policy, Queue) else _queue_for(problem, policy, seed)
        self._probes = Probes(self._queue, problem.probes, problem.switch_delay)
        self._tests = [RunningTest(rule, rule.initial_state()) for rule in problem.tests]
        self._undecided = problem.count
        self._end_if_found([], step=0)  # a single component is named without a reading

    @property
    def steps(self) -> int:
        """The steps so far, including those with no reading and those spent moving a probe."""
        return self._probes.now

    def ask(self) -> list[str]:
        """Name the components to read in the next step. This changes nothing.

        Returns
        -------
        list of str
            At most one name for each probe. The list is empty once the search has ended.
        """
        return [self._names[k] for k in self._probes.reading()]

    def tell(self, readings: Mapping[str, float | None]) -> None:
        """Take one step with the readings of the components that `ask` named.

        Parameters
        ----------
        readings : dict
            The reading for each name. A name that is left out, or has None, had no reading: the
            step passes and its test stays as it was. The policy "switching" halves that
            component's index until its next reading, so that it cannot hold a probe for ever.

        Raises
        ------
        InputError
            For a name that was not asked for, or a reading that the component's family cannot
            produce, NaN included. The search is then as it was before the call.
        """
        asked = {self._names[k]: k for k in self._probes.reading()}
        given = self._checked(readings, asked)
        if not asked:
            return
        step = self.steps + 1
        # Every test judges its reading before anything is changed, since a user's test may raise.
        judged = {k: self._tests[k].judge(reading) for k, reading in given.items()}
        for k in asked.values():
            self._tests[k].start = self._tests[k].start or step
        evidence, decided = {}, []
        for k, (verdict, state) in judged.items():
            test = self._tests[k]
            test.record(step, given[k], verdict, state)
            if verdict != UNDECIDED:
                decided.append(k)
            elif self._queue.reads_evidence:
                evidence[k] = test.rule.current_llr(state, len(test.times))
        self._undecided -= len(decided)
        if len(given) < len(asked):
            self._queue.silent([k for k in asked.values() if k not in given])
        self._queue.observed(evidence, decided)
        if not self._end_if_found(decided, step):
            self._probes.advance(set(decided))

    def decisions(self) -> pd.DataFrame:
        """Return the verdicts so far.

        Returns
        -------
        pandas.DataFrame
            One row per component, in input order: its `name`, its `verdict` ("normal",
            "abnormal" or "undecided"), the `samples` read so far, and the `stopping_time`, which
            is the step of the verdict and is missing while there is none.
        """
        rows = [
            (name, VERDICTS[test.verdict], len(test.times), test.decided_at)
            for name, test in zip(self._names, self._tests, strict=True)
        ]
        table = pd.DataFrame(rows, columns=["name", "verdict", "samples", "stopping_time"])
        return table.astype({"stopping_time": "Int64"})

    def events(self) -> pd.DataFrame:
        """Return the readings so far.

        Returns
        -------
        pandas.DataFrame
            One row per reading, in time order: the `time`, the component's `name`, the
            `observation`, the test's `statistic` after it, and the `lower` and `upper` boundaries.
        """
        return self.as_run().events()

    def beliefs(self, times: ArrayLike | None = None) -> pd.DataFrame:
        """Return the posterior probability that each component is abnormal.

        In the exclusive model the beliefs sum to 1, so evidence for one lowers all the others.

        Parameters
        ----------
        times : array_like of int, optional
            The steps to report. By default they are all the steps from 0 until now.

        Returns
        -------
        pandas.DataFrame
            One row for each time, and one column for each component.
        """
        return self.as_run().beliefs(np.arange(self.steps + 1) if times is None else times)

    def forecast(self) -> pd.DataFrame:
        """Say how many more readings each component will need, and how it is likely to end.

        The forecast averages over the true states, weighted by the present beliefs. With
        ``stop="found"`` it allows for the search ending before every test does; it is then
        simulated, unless one probe follows a fixed order.

        Returns
        -------
        pandas.DataFrame
            One row per component, in input order: its `name`, its expected `remaining_samples`,
            the chance `p_abnormal` that its final verdict is "abnormal", and the `method` that
            gave both.
        """
        readings, p_abnormal, method = self._forecast()
        columns = {"name": self._names, "remaining_samples": readings, "p_abnormal": p_abnormal}
        return pd.DataFrame(columns).assign(method=str(method))

    def time_left(self) -> Estimate:
        """Return the expected number of steps until the search ends, if no reading is missing.

        Returns
        -------
        Estimate
            With one probe, the sum of the remaining readings in `forecast`. With M probes it is
            approximated by that sum over M, or by the longest test if that is more. Steps that
            are lost to switching are left out, which also makes it an approximation.
        """
        readings, _, method = self._forecast()
        problem = self._problem
        has_delays = problem.switch_delay and self._queue.remaining_order() is None
        if self._undecided > 1 and (problem.probes > 1 or has_delays):
            method = Method.APPROXIMATION
        return Estimate(float(max(readings.sum() / problem.probes, readings.max())), method)

    def _forecast(self) -> forecasting.Forecast:
        problem, tests = self._problem, self._tests
        evidence = np.array([test.evidence() for test in tests])
        beliefs = posterior(problem.priors, evidence, problem.exclusive)
        if not problem.stops_when_found or not self._undecided:
            return forecasting.to_the_end(forecasting.remainders(tests), beliefs)
        if problem.probes == 1 and (waiting := self._queue.remaining_order()) is not None:
            order = self._probes.reading() + waiting
            return forecasting.until_found_in_order(forecasting.remainders(tests), beliefs, order)
        return forecasting.by_simulation(problem, tests, beliefs, self._finish_a_copy)

    def _finish_a_copy(self, read: forecasting.Reader) -> list[RunningTest]:
        twin = copy.copy(self)
        shared = {id(self._problem): self._problem}
        twin._queue, twin._probes = copy.deepcopy((self._queue, self._probes), shared)
        twin._tests, twin._families = [test.copy() for test in self._tests], None
        while positions := twin._probes.reading():
            twin.tell({self._names[k]: read(k) for k in positions})
        return twin._tests

    def as_run(self) -> Run:
        """Return the record of the search so far.

        Returns
        -------
        Run
            As from `trace`, but the true states are unknown, so the components that were declared
            abnormal bear the cost.
        """
        tracks = [
            track_of(
                self._problem,
                k,
                verdict=test.verdict,
                start=test.start,
                times=np.array(test.times, int),
                observations=np.array(test.readings),
                decided_at=test.decided_at,
            )
            for k, test in enumerate(self._tests)
        ]
        return Run(tracks, self._problem.exclusive, self._problem.stops_when_found)

    def _end_if_found(self, decided: list[int], step: int) -> bool:
        """Apply `stop="found"` after a step, as `end_when_found` does for many runs."""
        if not self._problem.stops_when_found:
            return False
        alarms = [k for k in decided if self._tests[k].verdict == ABNORMAL]
        if not alarms and self._undecided > 1:
            return False
        undecided = [k for k, test in enumerate(self._tests) if test.verdict == UNDECIDED]
        # Name the alarm with the highest prior, or else the last component that is left.
        named = max(sorted(alarms or undecided or decided), key=self._problem.priors.item)
        for k in decided + undecided:
            self._tests[k].verdict = ABNORMAL if k == named else NORMAL
            self._tests[k].decided_at = step
        self._undecided = 0
        self._probes.stop(step)
        return True

    def _checked(
        self, readings: Mapping[str, float | None], asked: dict[str, int]
    ) -> dict[int, float]:
        if not hasattr(readings, "items"):
            raise InputError("The readings must be a dictionary, from each name to its reading.")
        given = {}
        for name, reading in readings.items():
            if name not in asked:
                now = f"It asks for {format_names(list(asked))}" if asked else "It is finished"
                raise InputError(f'The search did not ask for "{name}". {now}.')
            if reading is not None:
                k, families = asked[name], self._families
                given[k] = checked_reading(families[k], name, reading) if families else reading
        return given

    def _summary(self) -> str:
        pairs = zip(self._names, self._tests, strict=True)
        found = [name for name, test in pairs if test.verdict == ABNORMAL]
        state = f"{self._undecided:,} undecided" if self._undecided else "finished"
        return f"{state} after {format_count(self.steps, 'step')}, found {format_names(found)}"

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions()


def _queue_for(problem: SearchProblem, name: str, seed: int) -> Queue:
    if isinstance(problem, Setup):
        policy = policy_for(problem.scenario, name)
    else:
        policy = POLICIES[checks.choice(name, "policy", POLICIES)]
    return policy.queue(problem, seeds_of(checks.whole(seed, "seed", 0), 0)[1])


def checked_reading(family: Family, name: str, reading: object) -> float:
    """Return the reading as a float, or raise `InputError` if the family cannot produce it."""
    label = f'The reading of "{name}"'
    if isinstance(reading, bool | np.bool_) and family.domain == (0, 1):
        reading = int(reading)
    if isinstance(reading, float) and math.isnan(reading):
        raise InputError(f"{label} is NaN; give None where there is no reading.")
    value = checks.number(reading, label, -_LARGEST_READING, _LARGEST_READING)
    if needed := unmet_requirement(family, value):
        raise InputError(
            f"{label} is {value:.10g}; for the {family.label} family it must be {needed}."
        )
    return value


def search_through(
    problem: SearchProblem,
    read: Callable[[int, int], float],
    *,
    policy: str | Queue,
    seed: int = 0,
    last_step: float = math.inf,
) -> Run:
    """Run a `Search` on recorded values, to its end or through `last_step`.

    `read(k, step)` returns the reading of the component at position k, or NaN if it has none. The
    values are not checked against a family, since one that was fitted to them only approximates
    them.
    """
    search = Search(problem, policy, seed)
    position = {name: k for k, name in enumerate(problem.names)}
    while (names := search.ask()) and (step := search.steps + 1) <= last_step:
        readings = {name: read(position[name], step) for name in names}
        search.tell({name: x for name, x in readings.items() if not math.isnan(x)})
    return search.as_run()
