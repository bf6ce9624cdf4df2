"""Uncertain priors and costs: does the order hold, and what does keeping it cost?"""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from anomaly_core.common import (
    Array,
    Estimate,
    Method,
    Progress,
    checks,
    least_exact,
    no_progress,
    with_time_limit,
)
from anomaly_core.model import Scenario
from anomaly_core.policies import Setup, costs, descending, index_order, prepare

_MOST_VALUES = 2_000_000  # draws × components, which bounds the memory
_FEWEST_DRAWS = 20
# Where each draw needs two plans, the draws × components × probes that are evaluated.
_MOST_PLANNED_VALUES = 3_000


@dataclass(frozen=True, eq=False)
class InputUncertainty:
    """The result of `input_uncertainty`.

    Attributes
    ----------
    draws : int
        How many sets of priors and costs were drawn.
    same_order : float
        The share of the draws whose index order is the present one from start to end.
    regret : Estimate
        The expected regret: the mean extra cost of the present order over the draw's index order.
    regret_share : float
        That regret as a share of the mean cost of the present order.
    ranks : pandas.DataFrame
        One row for each component, in the present order: its ``name`` and present ``rank``, the
        share of the draws in which it comes ``first``, and ``rank_low`` and ``rank_high``, between
        which its rank lies in at least 90% of the draws.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> input_uncertainty(preset("shop")).ranks["name"][0]
    'search'
    """

    draws: int
    same_order: float
    regret: Estimate
    regret_share: float
    ranks: pd.DataFrame


def input_uncertainty(
    scenario: Scenario,
    *,
    factor: float = 2.0,
    draws: int = 4_000,
    seed: int = 0,
    progress: Progress = no_progress,
) -> InputUncertainty:
    """Find out whether the order holds when every prior and every cost may be off by a factor.

    In each draw, every prior and every cost is multiplied by its own random number between
    1/`factor` and `factor`, uniform on a logarithmic scale. A prior is then capped at 1, or in the
    exclusive model the priors are rescaled to sum to 1. The tests stay as they are.

    Parameters
    ----------
    scenario : Scenario
        The scenario with the priors and costs as guessed.
    factor : float, default 2
        The most by which a guess may be too high or too low, from 1 to 1,000.
    draws : int, default 4000
        How many sets of priors and costs to draw. A scenario with over 500 components gets fewer.
        With several probes or ``stop="found"``, the regret is averaged over only the first ones.
    seed : int, default 0
        The seed of the draws.
    progress : callable, optional
        Called with the share of the work that is done. It may raise to abandon the work.

    Returns
    -------
    InputUncertainty
        How often each component comes first, and the expected regret of the present order.

    Raises
    ------
    InputError
        If `factor`, `draws` or `seed` is out of range.
    LimitError
        If the work is projected to exceed the time limit.

    References
    ----------
    Cohen, Zhao and Swami (2014), Theorem 1: the index order is the best one for each draw.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> result = input_uncertainty(preset("shop"), factor=1)
    >>> result.same_order, result.regret.value
    (1.0, 0.0)
    """
    factor, seed = checks.number(factor, "factor", 1, 1_000), checks.whole(seed, "seed", 0)
    setup = prepare(scenario)
    draws = min(checks.whole(draws, "draws", _FEWEST_DRAWS), _MOST_VALUES // setup.count)
    multipliers = factor ** np.random.default_rng(seed).uniform(-1, 1, (2, draws, setup.count))
    step_costs, priors = setup.costs * multipliers[0], setup.priors * multipliers[1]
    priors = priors / priors.sum(axis=1, keepdims=True) if setup.exclusive else priors.clip(max=1)

    present = index_order(setup)
    orders = descending(priors * step_costs / _delays(setup, priors, setup.ranking_samples))
    if setup.probes == 1 and scenario.stop == "all":
        kept = _one_probe_costs(setup, priors, step_costs, present[None])
        reordered = _one_probe_costs(setup, priors, step_costs, orders)
    else:
        report = with_time_limit(progress, "The regret", setup.count)
        kept, reordered = _planned_costs(setup, priors, step_costs, orders, report)
    progress(1.0)

    # With several probes the index order is not always the best, and one could keep the cheaper.
    regrets = np.maximum(kept - reordered, 0)
    error = regrets.std(ddof=1) / math.sqrt(len(regrets))
    method = least_exact([setup.method, Method.SIMULATION])
    return InputUncertainty(
        draws=draws,
        same_order=float((orders == present).all(axis=1).mean()),
        regret=Estimate(float(regrets.mean()), method, float(error)),
        regret_share=float(regrets.mean() / (kept.mean() or 1)),
        ranks=_rank_table(scenario, present, orders),
    )


def _delays(setup: Setup, priors: Array, samples: Array) -> Array:
    """Return for how long each component holds up the later ones, in each draw."""
    abnormal_share = np.zeros_like(priors) if setup.exclusive else priors
    return (1 - abnormal_share) * samples[0] + abnormal_share * samples[1]


def _one_probe_costs(setup: Setup, priors: Array, step_costs: Array, orders: Array) -> Array:
    weights = priors * step_costs
    delays = np.take_along_axis(_delays(setup, priors, setup.samples), orders, axis=1)
    starts = np.cumsum(delays, axis=1) - delays
    waiting = (np.take_along_axis(weights, orders, axis=1) * starts).sum(axis=1)
    return waiting + weights @ setup.samples[1]


def _planned_costs(
    setup: Setup, priors: Array, step_costs: Array, orders: Array, progress: Progress
) -> tuple[Array, Array]:
    """Return the costs of the present order and of each draw's own, for the first few draws."""
    affordable = max(_MOST_PLANNED_VALUES // (setup.count * setup.probes), _FEWEST_DRAWS)
    draws, present = min(len(orders), affordable), index_order(setup)
    results = np.empty((2, draws))
    for draw in range(draws):
        drawn = zip(setup.scenario.components, priors[draw], step_costs[draw], strict=True)
        parts = [replace(part, prior=prior, cost=cost) for part, prior, cost in drawn]
        truth = Setup(replace(setup.scenario, components=parts), setup.tests, setup.characteristics)
        results[:, draw] = [costs.order_cost(truth, o).value for o in (present, orders[draw])]
        progress((draw + 1) / draws)
    return results[0], results[1]


def _rank_table(scenario: Scenario, present: Array, orders: Array) -> pd.DataFrame:
    ranks = (np.argsort(orders, axis=1) + 1)[:, present]
    return pd.DataFrame(
        {
            "name": np.array(scenario.names)[present],
            "rank": np.arange(1, len(present) + 1),
            "first": (ranks == 1).mean(axis=0),
            "rank_low": np.quantile(ranks, 0.05, axis=0, method="lower"),
            "rank_high": np.quantile(ranks, 0.95, axis=0, method="higher"),
        }
    )
