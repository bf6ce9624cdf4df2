"""The record of one search, whether its observations were drawn, recorded or live."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from anomaly_core.common import Array, ResultDisplay, format_count, format_names, format_number
from anomaly_core.policies import SearchProblem
from anomaly_core.sequential import VERDICTS, StatisticPath


class Track(NamedTuple):
    """One component's part in a run. The arrays have an entry for each of its observations.

    They are empty for a component that was never read, as happens with `stop="found"`.
    """

    name: str
    cost: float
    prior: float
    abnormal: bool | None  # the true state; None in a live or replayed search
    verdict: str
    start: int  # the first step in which a probe was on it, with or without a reading; else 0
    times: Array
    observations: Array
    path: StatisticPath
    evidence: Array  # the log Bayes factor of abnormal against normal
    decided_at: int | None = None  # the step of the verdict

    @property
    def charged(self) -> bool:
        """Whether it bears a cost: it is abnormal or, if that is unknown, was declared so."""
        return self.verdict == "abnormal" if self.abnormal is None else self.abnormal

    @property
    def wrong(self) -> bool:
        """Whether the verdict contradicts the true state."""
        return self.charged != (self.verdict == "abnormal")

    @property
    def finish(self) -> int:
        """The step of the verdict or, while there is none, of the last reading."""
        if self.decided_at is not None:
            return self.decided_at
        return int(self.times[-1]) if len(self.times) else 0


def track_of(
    problem: SearchProblem,
    k: int,
    *,
    verdict: int,
    start: int,
    times: Array,
    observations: Array,
    decided_at: int | None,
    abnormal: bool | None = None,
) -> Track:
    """Build the track of the component at position k, with its statistic and its evidence."""
    path, evidence = StatisticPath(observations, observations, observations), observations
    if len(observations):
        path = problem.tests[k].statistic_path(observations)
        evidence = problem.tests[k].log_bayes_factors(observations)
    return Track(
        problem.names[k],
        problem.costs.item(k),
        problem.priors.item(k),
        abnormal,
        VERDICTS[verdict],
        start,
        times,
        observations,
        path,
        evidence,
        decided_at,
    )


def posterior(priors: Array, evidence: Array, exclusive: bool) -> Array:
    """Apply Bayes' rule to log Bayes factors, whose last axis runs over the components."""
    if exclusive:
        return special.softmax(special.xlogy(1, priors) + evidence, axis=-1)
    return special.expit(special.logit(priors) + evidence)


class Run(ResultDisplay):
    """The record of one search, as `trace` returns it. Time is counted in steps from 1.

    Attributes
    ----------
    cost : float
        Σ c·τ over the abnormal components, where τ is the time of a component's verdict. With
        ``stop="found"``, τ is the time at which the search ends.
    duration : int
        The step at which the search ends.
    stops_when_found : bool
        Whether the search ended as soon as the culprit was named.
    tracks : list
        Each component's readings, for the package's own charts. Their form is internal.

    Examples
    --------
    >>> from anomaly_core import preset, trace
    >>> run = trace(preset("wald-misleads"), seed=34)
    >>> run.decisions()["verdict"].tolist(), run.cost == run.cost_so_far().iloc[-1].item()
    (['abnormal', 'abnormal'], True)
    """

    def __init__(
        self, tracks: list[Track], exclusive: bool, stops_when_found: bool = False
    ) -> None:
        self.tracks, self._exclusive, self.stops_when_found = tracks, exclusive, stops_when_found

    @property
    def duration(self) -> int:
        """The step at which the search ends."""
        return max(track.finish for track in self.tracks)

    @property
    def cost(self) -> float:
        """The cost that the abnormal components ran up."""
        return float(sum(rate * until for rate, until in self._charges()))

    def _charges(self) -> list[tuple[float, int]]:
        """Return each abnormal component's cost per step, and the last step in which it is paid."""
        end = self.duration
        return [
            (track.cost, end if self.stops_when_found else track.finish)
            for track in self.tracks
            if track.charged
        ]

    def _summary(self) -> str:
        found = format_names([track.name for track in self.tracks if track.verdict == "abnormal"])
        steps = format_count(self.duration, "step")
        return f"{steps}, cost {format_number(self.cost, 4)}, found {found}"

    def _summary_table(self) -> pd.DataFrame:
        return self.decisions()

    def decisions(self) -> pd.DataFrame:
        """Return the verdicts.

        Returns
        -------
        pandas.DataFrame
            One row per component, in input order: its `name`, whether it is truly `abnormal`, its
            `verdict`, whether that is `wrong`, the `samples` that were read, and the
            `stopping_time`, which is the step of the verdict. With ``stop="found"``, a component
            whose test did not finish gets its verdict when the search ends.
        """
        rows = [
            (t.name, t.abnormal, t.verdict, t.wrong, len(t.times), t.finish) for t in self.tracks
        ]
        columns = ["name", "abnormal", "verdict", "wrong", "samples", "stopping_time"]
        return pd.DataFrame(rows, columns=columns)

    def events(self) -> pd.DataFrame:
        """Return the readings.

        Returns
        -------
        pandas.DataFrame
            One row per reading, in time order: the `time`, the component's `name`, the
            `observation`, the test's `statistic` after it, and the `lower` and `upper` boundaries.
        """
        tracks = self.tracks
        columns = zip(*((t.times, t.observations, *t.path) for t in tracks), strict=True)
        names = ("time", "observation", *StatisticPath._fields)
        table = pd.DataFrame(dict(zip(names, map(np.concatenate, columns), strict=True)))
        table.insert(1, "name", np.repeat([t.name for t in tracks], [len(t.times) for t in tracks]))
        return table.sort_values("time", kind="stable", ignore_index=True)

    def beliefs(self, times: ArrayLike | None = None) -> pd.DataFrame:
        """Return the posterior probability that each component is abnormal, as the run goes on.

        In the exclusive model the beliefs sum to 1, so evidence for one lowers all the others.

        Parameters
        ----------
        times : array_like of int, optional
            The steps to report. By default they are all the steps from 0 to the end.

        Returns
        -------
        pandas.DataFrame
            One row for each time, and one column for each component.
        """
        times = np.arange(self.duration + 1) if times is None else np.asarray(times)
        evidence = np.array(
            [
                np.append(0, t.evidence)[np.searchsorted(t.times, times, "right")]
                for t in self.tracks
            ]
        ).T
        beliefs = posterior(np.array([t.prior for t in self.tracks]), evidence, self._exclusive)
        return pd.DataFrame(beliefs, index=times, columns=[track.name for track in self.tracks])

    def cost_so_far(self) -> pd.Series:
        """Return the cost that has been run up by each step.

        Returns
        -------
        pandas.Series
            The `cost`, indexed by the time from 0 to the end.
        """
        ending = np.zeros(self.duration + 1)
        for rate, until in self._charges():
            ending[until] += rate
        rates = np.cumsum(ending[::-1])[::-1]
        return pd.Series(np.append(0, np.cumsum(rates[1:])), name="cost")


def tracks_of(run: Run) -> list[Track]:
    """Return each component's part in a run, in input order."""
    return run.tracks
