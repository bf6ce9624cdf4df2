"""One search on drawn observations."""

import numpy as np
from scipy import special

from anomaly_core.common import MAX_TRACE_STEPS, Array, LimitError, checks
from anomaly_core.model import Scenario
from anomaly_core.policies import policy_for, prepare
from anomaly_core.search.drawing import draw_world
from anomaly_core.search.run import Run, Track
from anomaly_core.sequential import ABNORMAL, NORMAL, VERDICTS, Design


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
