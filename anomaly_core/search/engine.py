"""One search, fed with readings as they arrive: from a simulation, a log or a live system."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from anomaly_core.common import Array, InputError, ResultDisplay, checks, format_names
from anomaly_core.families import Family, unmet_requirement
from anomaly_core.model import Scenario
from anomaly_core.policies import Setup, policy_for, prepare
from anomaly_core.search.probes import Probes
from anomaly_core.search.run import Run, track_of
from anomaly_core.search.sampling import seeds_of
from anomaly_core.sequential import ABNORMAL, UNDECIDED, VERDICTS

_LARGEST_READING = 1e100  # so that no statistic overflows


@dataclass
class _Watch:
    """How far one component's test has come."""

    carried: Array
    verdict: int = UNDECIDED
    start: int = 0
    times: list[int] = field(default_factory=list)
    readings: list[float] = field(default_factory=list)


class Search(ResultDisplay):
    """A search that names whom to probe, and is told what was seen.

    `policy` is any policy's name, and `seed` serves the policy `random`. Time counts steps from 1.

    >>> from anomaly_core import preset
    >>> search, level = Search(preset("wald-misleads")), {"A": 100, "B": 20}
    >>> while names := search.ask():
    ...     search.tell({name: level[name] for name in names})
    >>> search
    <Search: finished after 3 steps, found B>
    """

    def __init__(self, scenario: Scenario, policy: str = "index", seed: int = 0) -> None:
        policy_for(scenario, policy)  # refused before any test is solved
        self._begin(prepare(scenario), policy, seed, strict=True)

    def _begin(self, setup: Setup, policy: str, seed: int, strict: bool) -> None:
        chosen = policy_for(setup.scenario, policy)
        self._setup, self._names, self._strict = setup, setup.scenario.names, strict
        self._queue = chosen.queue(setup, seeds_of(checks.whole(seed, "seed", 0), 0)[1])
        self._reacts = chosen.reads_observations
        self._probes = Probes(self._queue, setup.probes, setup.scenario.switch_delay)
        self._watches = [_Watch(np.zeros((test.memory, 1))) for test in setup.tests]

    @property
    def steps(self) -> int:
        """How many have passed, those with no reading and those spent moving a probe included."""
        return self._probes.now

    def ask(self) -> list[str]:
        """Whom to probe in the next step; nobody once all are decided. It changes nothing."""
        return [self._names[k] for k in self._probes.reading()]

    def tell(self, readings: Mapping[str, float | None]) -> None:
        """Take one step. A name that is left out, or has None, had no reading in it.

        A refused reading leaves the search as it was.
        """
        asked = {self._names[k]: k for k in self._probes.reading()}
        given = self._checked(readings, asked)
        if not asked:
            return
        tests, step = self._setup.tests, self.steps + 1
        # Every test judges its reading before anything is changed, since a user's test may raise.
        judged = {k: self._judge(k, reading) for k, reading in given.items()}
        for k in asked.values():
            self._watches[k].start = self._watches[k].start or step
        evidence, decided = {}, set()
        for k, (verdict, carried) in judged.items():
            watch = self._watches[k]
            watch.verdict, watch.carried = verdict, carried
            watch.times.append(step)
            watch.readings.append(given[k])
            if verdict != UNDECIDED:
                decided.add(k)
            elif self._reacts:
                evidence[k] = tests[k].current_llr(carried, len(watch.times))
        self._queue.observed(evidence, decided)
        self._probes.advance(decided)

    def decisions(self) -> pd.DataFrame:
        """One row per component, in input order. An undecided one has no `stopping_time`."""
        rows = [
            (name, VERDICTS[w.verdict], len(w.times), w.times[-1] if w.verdict else None)
            for name, w in zip(self._names, self._watches, strict=True)
        ]
        table = pd.DataFrame(rows, columns=["name", "verdict", "samples", "stopping_time"])
        return table.astype({"stopping_time": "Int64"})

    def events(self) -> pd.DataFrame:
        """One row per reading, in time order, with the test's statistic and its boundaries."""
        return self._run().events()

    def beliefs(self, times: ArrayLike | None = None) -> pd.DataFrame:
        """P(abnormal | all seen by then): a row per time, from 0, and a column per component."""
        return self._run().beliefs(np.arange(self.steps + 1) if times is None else times)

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
                family = self._setup.tests[k := asked[name]].design.family
                given[k] = checked_reading(family, name, reading) if self._strict else reading
        return given

    def _judge(self, k: int, reading: float) -> tuple[int, Array]:
        watch = self._watches[k]
        n = np.array([[len(watch.times) + 1]])
        verdicts, carried = self._setup.tests[k].scan(
            np.array([[reading]]), n, watch.carried.copy()
        )
        return int(verdicts[0, 0]), carried

    def _run(self) -> Run:
        tracks = [
            track_of(
                self._setup,
                k,
                None,
                w.verdict,
                w.start,
                np.array(w.times, int),
                np.array(w.readings),
            )
            for k, w in enumerate(self._watches)
        ]
        return Run(tracks, self._setup.exclusive)

    def _summary(self) -> str:
        verdicts = [watch.verdict for watch in self._watches]
        found = [name for name, v in zip(self._names, verdicts, strict=True) if v == ABNORMAL]
        state = f"{left:,} undecided" if (left := verdicts.count(UNDECIDED)) else "finished"
        return f"{state} after {self.steps:,} steps, found {format_names(found)}"

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions()


def checked_reading(family: Family, name: str, reading: object) -> float:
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
    setup: Setup,
    read: Callable[[int, int], float],
    *,
    policy: str,
    seed: int = 0,
    last_step: float = math.inf,
) -> Run:
    """A `Search` with the tests of `setup`, run to its end or through `last_step`.

    `read(k, step)` gives the reading of the component at position k, or NaN. Recorded values are
    taken as they are, since a family that was fitted to them only approximates them.
    """
    search = Search.__new__(Search)
    search._begin(setup, policy, seed, strict=False)
    position = {name: k for k, name in enumerate(setup.scenario.names)}
    while (names := search.ask()) and (step := search.steps + 1) <= last_step:
        readings = {name: read(position[name], step) for name in names}
        search._queue.silent([position[name] for name, x in readings.items() if math.isnan(x)])
        search.tell({name: x for name, x in readings.items() if not math.isnan(x)})
    return search._run()
