"""The record of one search, whether its observations were drawn, recorded or live."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from anomaly_core.common import Array, ResultDisplay, format_names, format_number
from anomaly_core.policies import Setup
from anomaly_core.sequential import VERDICTS, StatisticPath


class Track(NamedTuple):
    """One component's part in a run. The arrays have an entry for each of its observations."""

    name: str
    cost: float
    prior: float
    abnormal: bool | None  # the truth, which a replayed log does not tell
    verdict: str
    start: int  # the first step at which a probe was on it, with or without a reading; else 0
    times: Array
    observations: Array
    path: StatisticPath
    evidence: Array  # the log Bayes factor of abnormal against normal

    @property
    def charged(self) -> bool:
        return self.verdict == "abnormal" if self.abnormal is None else self.abnormal

    @property
    def wrong(self) -> bool:
        return self.charged != (self.verdict == "abnormal")

    @property
    def finish(self) -> int:
        return int(self.times[-1]) if len(self.times) else 0


def track_of(
    setup: Setup, k: int, abnormal: bool | None, verdict: int, start: int, times: Array, seen: Array
) -> Track:
    c, test = setup.scenario.components[k], setup.tests[k]
    path = test.statistic_path(seen) if len(seen) else StatisticPath(seen, seen, seen)
    evidence = test.log_bayes_factors(seen) if len(seen) else seen
    return Track(
        c.name, c.cost, c.prior, abnormal, VERDICTS[verdict], start, times, seen, path, evidence
    )


@dataclass(frozen=True, eq=False, repr=False)
class Run(ResultDisplay):
    """The result of `trace`. Time counts steps from the start of the search."""

    _tracks: list[Track]
    _exclusive: bool

    @property
    def duration(self) -> int:
        return max(track.finish for track in self._tracks)

    @property
    def cost(self) -> float:
        return float(sum(track.cost * track.finish for track in self._tracks if track.charged))

    def _summary(self) -> str:
        found = [track.name for track in self._tracks if track.verdict == "abnormal"]
        return f"{self.duration:,} steps, cost {format_number(self.cost, 4)}, found {format_names(found)}"

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions()

    def decisions(self) -> pd.DataFrame:
        """One row per component, in input order."""
        rows = [
            (t.name, t.abnormal, t.verdict, t.wrong, len(t.times), t.finish) for t in self._tracks
        ]
        columns = ["name", "abnormal", "verdict", "wrong", "samples", "stopping_time"]
        return pd.DataFrame(rows, columns=columns)

    def events(self) -> pd.DataFrame:
        """One row per observation, in time order."""
        tracks = self._tracks
        columns = zip(*((t.times, t.observations, *t.path) for t in tracks), strict=True)
        names = ("time", "observation", *StatisticPath._fields)
        table = pd.DataFrame(dict(zip(names, map(np.concatenate, columns), strict=True)))
        table.insert(1, "name", np.repeat([t.name for t in tracks], [len(t.times) for t in tracks]))
        return table.sort_values("time", kind="stable", ignore_index=True)

    def beliefs(self, times: ArrayLike | None = None) -> pd.DataFrame:
        """P(abnormal | all seen so far): a row per time, from 0, and a column per component."""
        times = np.arange(self.duration + 1) if times is None else np.asarray(times)
        evidence = np.array(
            [
                np.append(0, t.evidence)[np.searchsorted(t.times, times, "right")]
                for t in self._tracks
            ]
        ).T
        priors = np.array([track.prior for track in self._tracks])
        if self._exclusive:
            beliefs = special.softmax(special.xlogy(1, priors) + evidence, axis=1)
        else:
            beliefs = special.expit(special.logit(priors) + evidence)
        return pd.DataFrame(beliefs, index=times, columns=[track.name for track in self._tracks])

    def cost_so_far(self) -> pd.Series:
        """By time, from 0."""
        ending = np.zeros(self.duration + 1)
        for track in self._tracks:
            ending[track.finish] += track.cost * track.charged
        rates = np.cumsum(ending[::-1])[::-1]
        return pd.Series(np.append(0, np.cumsum(rates[1:])), name="cost")


def tracks_of(run: Run) -> list[Track]:
    """For drawing a run: each component's part, in input order."""
    return run._tracks
