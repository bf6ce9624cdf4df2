"""One search, step by step."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from anomaly_core import checks
from anomaly_core.aliases import Array
from anomaly_core.errors import LimitError
from anomaly_core.limits import MAX_TRACE_STEPS
from anomaly_core.policies import policy_for
from anomaly_core.preparation import prepare
from anomaly_core.scenario import Scenario
from anomaly_core.sequential.base import ABNORMAL, NORMAL, VERDICTS, Path
from anomaly_core.sequential.design import Design
from anomaly_core.world import draw_world


class Track(NamedTuple):
    """One component's part in a run. The arrays have an entry for each of its observations."""

    name: str
    cost: float
    prior: float
    abnormal: bool | None  # the truth, which a replayed log does not tell
    verdict: str
    times: Array
    observations: Array
    path: Path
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


@dataclass(frozen=True, eq=False)
class Run:
    """The result of `trace`. Time counts steps from the start of the search."""

    _tracks: list[Track]
    _exclusive: bool

    @property
    def duration(self) -> int:
        return max(track.finish for track in self._tracks)

    @property
    def cost(self) -> float:
        return float(sum(track.cost * track.finish for track in self._tracks if track.charged))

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
        names = ("time", "observation", *Path._fields)
        table = pd.DataFrame(dict(zip(names, map(np.concatenate, columns), strict=True)))
        table.insert(1, "name", np.repeat([t.name for t in tracks], [len(t.times) for t in tracks]))
        return table.sort_values("time", kind="stable", ignore_index=True)

    def beliefs(self, times: Array | None = None) -> pd.DataFrame:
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


def trace(scenario: Scenario, *, seed: int = 0, policy: str = "index") -> Run:
    """One run. With the same seed, every policy meets the same anomalies and observations."""
    chosen, setup = policy_for(scenario, policy), prepare(scenario)
    steps = setup.averaged(setup.samples).sum() + scenario.switch_delay * setup.count
    most = MAX_TRACE_STEPS / (20 if chosen.reads_observations else 1)
    if steps > most or setup.samples.max() > most:
        raise LimitError(
            f"One run would take about {max(steps, setup.samples.max()):,.0f} steps, and the limit "
            f"for following this policy is {most:,.0f}. Use fewer components, or move theta0 and "
            "theta1 further apart."
        )
    world = draw_world(setup, checks.whole(seed, "seed", 0), 0, 1, keep=True)
    cuts = world.offsets[1:, 0]
    times = np.split(chosen.observation_times(setup, world), cuts)
    tracks = []
    for k, seen in enumerate(np.split(world.observations, cuts)):
        component, test = scenario.components[k], setup.tests[k]
        tracks.append(
            Track(
                component.name,
                component.cost,
                component.prior,
                bool(world.abnormal[k, 0]),
                VERDICTS[ABNORMAL if world.alarms[k, 0] else NORMAL],
                times[k],
                seen,
                test._path(seen),
                _evidence(test.design, seen),
            )
        )
    return Run(tracks, setup.exclusive)


def _evidence(design: Design, observations: Array) -> Array:
    totals, n = np.cumsum(observations), np.arange(1, len(observations) + 1)
    if design.normal == (design.theta0,) * 2 and design.abnormal == (design.theta1,) * 2:
        return design.llr(totals, n)
    likelihoods = []
    for prior in (design.normal, design.abnormal):
        thetas, weights = design.nodes(prior)
        gain, offset = design.family.log_ratio(thetas[:, None], design.theta0)
        likelihoods.append(
            special.logsumexp(gain * totals - offset * n, axis=0, b=weights[:, None])
        )
    return likelihoods[1] - likelihoods[0]
