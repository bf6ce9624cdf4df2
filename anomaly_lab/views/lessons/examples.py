"""The small systems that the beginner's path is about."""

from collections.abc import Sequence

from anomaly_core import Scenario
from anomaly_core.model import components

NORMAL_MEAN, ABNORMAL_MEAN, ERROR_LIMIT = 10, 12, 0.01

# A Gaussian SPRT with α = β is equally long in both states, so its costs can be added up by hand.
# With σ = 1 and α = β = 0.01, these gaps between the means give whole numbers of readings.
_GAP_BY_LENGTH = {2: 2.672566, 4: 1.730551, 5: 1.517618, 10: 1.027547, 20: 0.707598}
EQUAL_LENGTHS = (
    "In this example a test is equally long on a normal and on an abnormal service, so "
    "E[N] = E[N|H1]. In general the two differ."
)


def one_service(limit: float = ERROR_LIMIT) -> Scenario:
    """Return one service that is always abnormal, with `limit` as both α and β of its test."""
    means = {"theta0": NORMAL_MEAN, "theta1": ABNORMAL_MEAN}
    service = components(["service"], cost=1, prior=1, alpha=limit, beta=limit, **means)
    return Scenario(components=service)


def small_shop() -> Scenario:
    """Return four services on which each simple rule is clearly worse than the index order."""
    names = ["checkout", "images", "reviews", "search"]
    return _with_lengths(names, [0.2, 0.5, 0.1, 0.3], [200, 10, 20, 80], [10, 5, 4, 2])


def two_services(cache_cost: float) -> Scenario:
    """Return a database that is likely, costly and slow to test, and a cache that is quick."""
    return _with_lengths(["database", "cache"], [0.5, 0.4], [40, cache_cost], [20, 5])


def _with_lengths(
    names: Sequence[str], priors: Sequence[float], costs: Sequence[float], lengths: Sequence[int]
) -> Scenario:
    readings = {"family": "gaussian", "sigma": 1, "theta0": 0}
    gaps = [_GAP_BY_LENGTH[length] for length in lengths]
    return Scenario(
        components=components(list(names), prior=priors, cost=costs, theta1=gaps, **readings)
    )
