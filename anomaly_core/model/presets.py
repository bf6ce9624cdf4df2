"""Ready-made scenarios, each with a short story."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from anomaly_core.common import checks
from anomaly_core.model.component import Component
from anomaly_core.model.scenario import Scenario, without_prices

# The shop has the first seven, and takes the others as it grows.
SERVICES = (
    *("checkout", "cart", "login", "search", "images", "reviews", "shipping", "payments"),
    *("orders", "accounts", "wishlist", "videos", "returns", "invoices", "stock", "coupons"),
    *("email", "chat", "tracking", "pricing", "catalogue", "gift cards", "tax", "adverts"),
    *("loyalty", "newsletter", "help desk", "maps", "currency", "analytics"),
)


class Preset(NamedTuple):
    """A named scenario. Its `seed` gives an example run with an anomaly and a typical cost."""

    label: str
    description: str
    build: Callable[[], Scenario]
    seed: int


def preset(name: str) -> Scenario:
    """Return a ready-made scenario.

    Parameters
    ----------
    name : str
        A name such as "shop", or "figure-1" for the paper's first figure.

    Returns
    -------
    Scenario

    Raises
    ------
    InputError
        If the name is unknown. The message lists the known ones.

    Examples
    --------
    >>> len(preset("shop").components)
    7
    """
    words = {key.replace("-", "_"): key for key in PRESETS}
    return PRESETS[words[checks.choice(name, "preset", words)]].build()


def preset_name(scenario: Scenario) -> str | None:
    """Return the name of the preset that equals the scenario, or None.

    A preset with all its prices left out still counts, since that is how the shop appears in
    links and files from before it had prices.
    """
    return _names_by_scenario().get(scenario)


@cache
def _names_by_scenario() -> dict[Scenario, str]:
    built = {entry.build(): name for name, entry in PRESETS.items()}
    return {without_prices(scenario): name for scenario, name in built.items()} | built


def components(names: list[str], **columns: Any) -> list[Component]:
    """Build a component for each name. A field is one value for all, or a list of values."""
    filled = {key: np.broadcast_to(value, len(names)).tolist() for key, value in columns.items()}
    return [
        Component(name=name, **{key: values[k] for key, values in filled.items()})
        for k, name in enumerate(names)
    ]


def numbered(stem: str, count: int) -> list[str]:
    """Return the names stem1, stem2, and so on."""
    return [f"{stem}{k}" for k in range(1, count + 1)]


def _shop() -> Scenario:
    errors = np.array([2, 10, 6, 8, 14, 2, 4])  # logged per minute by a healthy service
    parts = components(
        list(SERVICES[: len(errors)]),
        cost=[200, 120, 80, 100, 10, 20, 30],
        prior=[0.15, 0.05, 0.25, 0.3, 0.1, 0.5, 0.3],
        theta0=errors,
        theta1=1.5 * errors,
        false_alarm_cost=500,
        miss_cost=20_000,
    )
    return Scenario(components=parts, cost_unit="$", step_unit="minute")


def is_shop(scenario: Scenario) -> bool:
    """Return whether the scenario has the shop's services, even if their numbers were changed."""
    names = scenario.names[: len(SERVICES)]
    return scenario.step_unit == "minute" and tuple(names) == SERVICES[: len(names)]


def figure_1(count: int = 10, model: str = "independent") -> Scenario:
    """Return the paper's first experiment, with this many components."""
    rates, prior = np.linspace(10, 100, count), 0.8 if model == "independent" else 1 / count
    parts = components(
        numbered("node-", count),
        cost=rates,
        prior=prior,
        theta0=rates,
        theta1=1.5 * rates,
        beta=1e-6,
    )
    return Scenario(components=parts, model=model)


def figure_2(least_cost: float = 10) -> Scenario:
    """Return the paper's second experiment: six components and two probes."""
    rates = np.linspace(least_cost, 100, 6)
    parts = components(
        numbered("node-", 6), cost=rates, prior=0.8, theta0=rates, theta1=1.5 * rates
    )
    return Scenario(components=parts, probes=2)


def figure_3() -> Scenario:
    """Return the paper's third experiment: Poisson 19 against 21."""
    parts = components(
        numbered("node-", 5), cost=19, prior=0.5, theta0=19, theta1=21, alpha=0.026, beta=0.03
    )
    return Scenario(components=parts, test="sglrt", boundaries="lai", observation_cost=0.001)


def _dos() -> Scenario:
    rates = np.array([120, 90, 45, 40, 14, 12, 8, 5])
    names = [*numbered("core-", 2), *numbered("metro-", 2), *numbered("edge-", 4)]
    priors = [0.03, 0.05, 0.15, 0.1, 0.4, 0.3, 0.5, 0.2]
    parts = components(names, cost=rates, prior=priors, theta0=rates, theta1=1.4 * rates, beta=1e-3)
    return Scenario(components=parts)


def _roq() -> Scenario:
    rates = np.linspace(20, 60, 5)
    parts = components(
        numbered("link-", 5),
        cost=rates,
        prior=0.2,
        theta0=rates,
        theta1=rates + 6,
        abnormal_min=rates + 6,
        abnormal_max=2 * rates,
    )
    return Scenario(components=parts, test="sglrt")


def _radio() -> Scenario:
    parts = components(
        numbered("channel-", 6),
        family="exponential",
        cost=[54, 48, 36, 24, 18, 12],
        prior=[0.1, 0.2, 0.35, 0.3, 0.6, 0.7],
        theta0=[2.5, 6, 3, 10, 4, 8],
        theta1=1,
        beta=0.05,
    )
    return Scenario(components=parts)


def _sensors() -> Scenario:
    parts = components(
        numbered("sensor-", 24),
        family="gaussian",
        cost=1,
        prior=np.arange(1, 25) / 300,
        theta0=20,
        theta1=22,
        sigma=np.tile([1, 2, 1.5], 8),
        alpha=1e-3,
    )
    return Scenario(components=parts, model="exclusive")


def rules_disagree() -> Scenario:
    """Return three components whose best order differs between the two models."""
    parts = components(
        ["A", "B", "C"],
        cost=[10, 14, 8],
        prior=[0.45, 0.45, 0.1],
        theta0=[10, 10, 40],
        theta1=[15, 15, 50],
        alpha=[1e-6, 0.05, 0.01],
        beta=[0.05, 1e-6, 0.01],
    )
    return Scenario(components=parts)


def wald_misleads() -> Scenario:
    """Return two components for which Wald's approximation gives the wrong order."""
    parts = components(["A", "B"], cost=[1, 10], prior=0.5, theta0=[100, 10], theta1=[300, 20])
    return Scenario(components=parts)


PRESETS = {
    "shop": Preset(
        "Online shop",
        "After a release, any of an online shop's services may be abnormal and cost money. "
        "One engineer can watch the error count of one service at a time.",
        _shop,
        seed=296,
    ),
    "figure-1": Preset(
        "Paper, figure 1a", "Ten nodes, each under attack with probability 0.8.", figure_1, seed=0
    ),
    "figure-1b": Preset(
        "Paper, figure 1b",
        "The same ten nodes, exactly one of them under attack.",
        lambda: figure_1(model="exclusive"),
        seed=13,
    ),
    "figure-2": Preset("Paper, figure 2", "Six nodes and two probes.", figure_2, seed=9),
    "figure-3": Preset(
        "Paper, figure 3",
        "Rates of 19 against 21, told apart by a composite test.",
        figure_3,
        seed=37,
    ),
    "dos": Preset(
        "DoS on routers",
        "Core routers carry the most, but edge routers get hit most often.",
        _dos,
        seed=17,
    ),
    "roq": Preset(
        "Low-profile (RoQ) attack",
        "The attacker adds traffic at a rate we do not know.",
        _roq,
        seed=18,
    ),
    "radio": Preset(
        "Idle radio channel",
        "Idle is the anomaly: the energy drops to noise, and waiting wastes bandwidth.",
        _radio,
        seed=1,
    ),
    "sensors": Preset(
        "One faulty sensor",
        "One of 24 thermometers reads 2° high; some are noisier.",
        _sensors,
        seed=1,
    ),
    "rules-disagree": Preset(
        "The two rules disagree",
        "Switch the model, and A and B trade places.",
        rules_disagree,
        seed=14,
    ),
    "wald-misleads": Preset(
        "Wald picks the wrong order",
        "His formula gives A less than one sample, and so puts it first.",
        wald_misleads,
        seed=34,
    ),
}
