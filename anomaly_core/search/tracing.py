"""One search on drawn observations."""

import numpy as np

from anomaly_core.common import MAX_TRACE_STEPS, Array, LimitError, checks
from anomaly_core.model import Scenario
from anomaly_core.policies import (
    Realisations,
    Setup,
    draw_realisations,
    end_when_found,
    policy_for,
    prepare,
)
from anomaly_core.search.engine import search_through
from anomaly_core.search.run import Run, track_of
from anomaly_core.sequential import ABNORMAL, NORMAL


def trace(scenario: Scenario, *, seed: int = 0, policy: str = "index") -> Run:
    """Simulate one search, and keep every reading.

    Parameters
    ----------
    scenario : Scenario
        The components and the settings of the search.
    seed : int
        Fixes the true states and each component's readings. With the same seed, every policy
        meets the same ones, and so do both settings of `stop`.
    policy : str
        The name of the policy.

    Returns
    -------
    Run
        The verdicts, the readings, the beliefs and the cost, step by step.

    Raises
    ------
    InputError
        If the policy is unknown, or is not defined for the scenario's test.
    LimitError
        If the run would take too many steps to record.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> decisions = trace(preset("figure-1b"), seed=13).decisions()
    >>> int(decisions["abnormal"].sum()), bool(decisions["wrong"].any())
    (1, False)
    """
    setup, draws = _draw_one_run(scenario, seed, policy)
    times = _by_component(policy_for(scenario, policy).observation_times(setup, draws), draws)
    observations = _by_component(draws.observations, draws)
    finish, declared = np.array([own[-1:] for own in times]), draws.alarms
    if setup.stops_when_found:
        end, declared = end_when_found(finish, declared, setup.priors)
        finish, times = np.minimum(finish, end), [own[own <= end] for own in times]
    tracks = [
        track_of(
            setup,
            k,
            verdict=ABNORMAL if declared[k, 0] else NORMAL,
            start=int(own[0]) if len(own) else 0,
            times=own,
            observations=observations[k][: len(own)],
            decided_at=int(finish[k, 0]),
            abnormal=bool(draws.abnormal[k, 0]),
        )
        for k, own in enumerate(times)
    ]
    return Run(tracks, setup.exclusive, setup.stops_when_found)


def play_out(scenario: Scenario, *, seed: int = 0, policy: str = "index") -> Run:
    """Return the run that `trace` gives, but let a `Search` ask for each observation in turn."""
    setup, draws = _draw_one_run(scenario, seed, policy)
    unread = [iter(own.tolist()) for own in _by_component(draws.observations, draws)]
    run = search_through(setup, lambda k, step: next(unread[k]), policy=policy, seed=seed)
    truths = zip(run.tracks, draws.abnormal[:, 0].tolist(), strict=True)
    tracks = [track._replace(abnormal=truth) for track, truth in truths]
    return Run(tracks, setup.exclusive, setup.stops_when_found)


def _by_component(flat: Array, draws: Realisations) -> list[Array]:
    return np.split(flat, draws.offsets[1:, 0])


def _draw_one_run(scenario: Scenario, seed: int, policy: str) -> tuple[Setup, Realisations]:
    chosen, setup = policy_for(scenario, policy), prepare(scenario)
    steps = setup.expected_readings + scenario.switch_delay * setup.count
    most = MAX_TRACE_STEPS / (20 if chosen.reads_observations else 1)
    if steps > most or setup.samples.max() > most:
        raise LimitError(
            f"One run would take about {max(steps, setup.samples.max()):,.0f} steps, and the limit "
            f"for following this policy is {most:,.0f}. Use fewer components, or move theta0 and "
            "theta1 further apart."
        )
    return setup, draw_realisations(setup, checks.whole(seed, "seed", 0), 0, 1, keep=True)
