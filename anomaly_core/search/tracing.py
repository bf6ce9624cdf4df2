"""One search on drawn observations."""

import numpy as np

from anomaly_core.common import MAX_TRACE_STEPS, Array, LimitError, checks
from anomaly_core.model import Scenario
from anomaly_core.policies import Realisations, Setup, policy_for, prepare
from anomaly_core.search.engine import search_through
from anomaly_core.search.run import Run, track_of, tracks_of
from anomaly_core.search.sampling import draw_realisations
from anomaly_core.sequential import ABNORMAL, NORMAL


def trace(scenario: Scenario, *, seed: int = 0, policy: str = "index") -> Run:
    """One run. With the same seed, every policy meets the same anomalies and observations."""
    setup, draws, observations = _drawn(scenario, seed, policy)
    when = policy_for(scenario, policy).observation_times(setup, draws)
    tracks = []
    for k, times in enumerate(np.split(when, draws.offsets[1:, 0])):
        truth, verdict = bool(draws.abnormal[k, 0]), ABNORMAL if draws.alarms[k, 0] else NORMAL
        tracks.append(track_of(setup, k, truth, verdict, int(times[0]), times, observations[k]))
    return Run(tracks, setup.exclusive)


def play_out(scenario: Scenario, *, seed: int = 0, policy: str = "index") -> Run:
    """The run that `trace` gives, but with `Search` asking for each observation in turn."""
    setup, draws, observations = _drawn(scenario, seed, policy)
    unread = [iter(own.tolist()) for own in observations]
    run = search_through(setup, lambda k, step: next(unread[k]), policy=policy, seed=seed)
    truths = zip(tracks_of(run), draws.abnormal[:, 0].tolist(), strict=True)
    return Run([track._replace(abnormal=truth) for track, truth in truths], setup.exclusive)


def _drawn(scenario: Scenario, seed: int, policy: str) -> tuple[Setup, Realisations, list[Array]]:
    """A world of one run, and each component's observations in it."""
    chosen, setup = policy_for(scenario, policy), prepare(scenario)
    steps = setup.averaged(setup.samples).sum() + scenario.switch_delay * setup.count
    most = MAX_TRACE_STEPS / (20 if chosen.reads_observations else 1)
    if steps > most or setup.samples.max() > most:
        raise LimitError(
            f"One run would take about {max(steps, setup.samples.max()):,.0f} steps, and the limit "
            f"for following this policy is {most:,.0f}. Use fewer components, or move theta0 and "
            "theta1 further apart."
        )
    draws = draw_realisations(setup, checks.whole(seed, "seed", 0), 0, 1, keep=True)
    return setup, draws, np.split(draws.observations, draws.offsets[1:, 0])
