import numpy as np
import pytest

from anomaly_core import Component, Scenario
from anomaly_core.families import FAMILIES, parameters_of


@pytest.fixture(scope="session")
def component():
    """Poisson 10 against 15, unless the fields say otherwise."""

    def build(**fields):
        return Component(
            **{"name": "a", "cost": 1, "prior": 0.5, "theta0": 10, "theta1": 15} | fields
        )

    return build


@pytest.fixture(scope="session")
def single(component):
    """A scenario of one component, with the family's default parameters."""

    def build(test="sprt", boundaries=None, observation_cost=None, **fields):
        kind = FAMILIES.get(fields.get("family"))
        for name, declared in (parameters_of(kind) if kind else {}).items():
            fields.setdefault(name, declared.default)
        return Scenario(
            components=[component(**fields)],
            test=test,
            boundaries=boundaries,
            observation_cost=observation_cost,
        )

    return build


@pytest.fixture(scope="session")
def drawn_scenario():
    """A small Poisson scenario in which every field differs between the components."""

    def build(seed, model="independent", count=4, **settings):
        rng = np.random.default_rng(seed)
        exclusive = model == "exclusive"
        priors = rng.dirichlet(np.ones(count)) if exclusive else rng.uniform(0.05, 0.95, count)
        parts = [
            Component(
                name=f"c{k}",
                cost=rng.uniform(1, 20),
                prior=priors[k],
                theta0=(rate := rng.uniform(5, 30)),
                theta1=rate * rng.choice([0.6, 1.4, 1.8]),
                alpha=10 ** rng.uniform(-5, -1),
                beta=10 ** rng.uniform(-5, -1),
            )
            for k in range(count)
        ]
        return Scenario(components=parts, model=model, **settings)

    return build
