"""Exact figures: against a peer, as K grows, and on the hardest scenarios."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any

from anomaly_core import Component, Scenario, optimize, plan, preset, vary
from anomaly_core.analysis.curves import single_test
from anomaly_core.model.presets import figure_1
from anomaly_core.sequential import SPRT, TESTS
from benchmarks.measure import Row, in_turns, ratio_row, seconds

# The peer needs a last step, and its time grows with it. The target was set against 0.15 s per θ,
# which a safe last step gives. The second is about the least that keeps nine digits.
_SAFE_HORIZON, _LEAST_HORIZON = 1_000, 120
_HARD: dict[str, dict[str, float]] = {
    "θ⁰ = 19 against 19.1": {"theta0": 19, "theta1": 19.1},
    "θ⁰ = 1e7 against 1.0001e7": {"theta0": 1e7, "theta1": 1.0001e7},
    "θ⁰ = 0.002 against 0.003": {"theta0": 0.002, "theta1": 0.003},
    "α = β = 1e-12": {"theta0": 10, "theta1": 15, "alpha": 1e-12, "beta": 1e-12},
}


def peer() -> Iterator[Row]:
    """Compare with the package sequential-analysis. It is AGPL, so it must be installed by hand."""
    if not find_spec("sequential_analysis"):
        yield Row("Against sequential-analysis", "skipped: pip install sequential-analysis")
        return
    scenario = _alone(theta0=10, theta1=15, alpha=0.01, beta=1e-6)
    design = single_test(scenario, None).design

    def ours() -> list[float]:
        h0, h1 = SPRT(design).characteristics
        return [h0.expected_samples, h1.expected_samples, h0.p_abnormal, h1.p_normal]

    for horizon in (_SAFE_HORIZON, _LEAST_HORIZON):
        theirs = partial(_peer_figures, design.alpha, design.beta, horizon)
        slow, fast = (time / 2 for time in in_turns(theirs, ours, rounds=15))
        gap = max(abs(mine / other - 1) for mine, other in zip(ours(), theirs(), strict=True))
        row = Row(
            f"Poisson 10 against 15, per θ: sequential-analysis to step {horizon:,}, against ours",
            f"{slow * 1e3:.0f} ms / {fast * 1e3:.2f} ms = {slow / fast:.0f}; within {gap:.0e}",
            "at least 50; within 1e-9",
            slow >= 50 * fast and gap < 1e-9,
        )
        yield row if horizon == _SAFE_HORIZON else Row(row.work, row.measured)


def _peer_figures(alpha: float, beta: float, horizon: int) -> list[float]:
    """Solve the test with the peer. The boundaries are computed here, independently of the core."""
    from sequential_analysis.design import PlanTest, Poisson, operating_characteristic

    lower, upper, gain = math.log(beta / (1 - alpha)), math.log((1 - beta) / alpha), math.log(1.5)
    sums = [
        (math.floor((lower + 5 * n) / gain), math.ceil((upper + 5 * n) / gain))
        for n in range(1, horizon + 1)
    ]
    steps = PlanTest([*sums[:-1], (sums[-1][0], sums[-1][0])])
    h0, h1 = (operating_characteristic(steps, Poisson(), theta) for theta in (10, 15))
    return [h0.expected_n, h1.expected_n, h0.reject, h1.accept]


def plans() -> Iterator[Row]:
    small, large = figure_1(1_000), figure_1(10_000)
    methods: set[str] = set()
    once, tenfold = in_turns(*(partial(_answer, s, methods) for s in (small, large)), rounds=3)
    exact = methods == {"exact"}
    yield Row("Exact plan, K = 1,000", f"{once:.2f} s", "about 1 s", exact and once < 1.25)
    yield Row(
        "Exact plan, K = 10,000 against 1,000",
        f"{tenfold:.1f} s / {once:.2f} s = {tenfold / once:.1f}",
        "at most 12",
        exact and tenfold <= 12 * once,
    )


def calibration() -> Iterator[Row]:
    wald = figure_1(200)
    calibrated = replace(wald, boundaries="calibrated")
    ours, theirs = in_turns(partial(_answer, calibrated, set()), partial(_answer, wald, set()))
    work = "A plan with calibrated boundaries at K = 200, against Wald's boundaries"
    yield ratio_row(work, ours, theirs, most=6)


def best_design() -> Iterator[Row]:
    priced = vary(vary(figure_1(100), "false_alarm_cost", 500), "miss_cost", 20_000)
    for scenario in (preset("shop"), priced):
        calibrated = replace(scenario, boundaries="calibrated")
        ours, theirs = in_turns(partial(optimize, scenario), partial(_answer, calibrated, set()))
        work = f"`optimize` at K = {len(scenario.names)}, against a plan with calibrated boundaries"
        yield ratio_row(work, ours, theirs, most=10)


def hard() -> Iterator[Row]:
    """Time difficult scenarios under every test and boundary rule, and report the slowest."""
    for name, fields in _HARD.items():
        scenarios = [
            _alone(test, rule, **fields)
            for test, kind in TESTS.items()
            for rule in kind.boundary_rules
        ]
        methods: set[str] = set()
        slowest = max(seconds(partial(_answer, scenario, methods)) for scenario in scenarios)
        measured = f"{slowest:.1f} s ({', '.join(sorted(methods))})"
        yield Row(f"Slowest plan for {name}", measured, "within 10 s", slowest < 10)


def _alone(test: str = "sprt", boundaries: str = "wald", **fields: Any) -> Scenario:
    part = Component(name="a", cost=1, prior=0.5, **fields)
    return Scenario(components=[part], test=test, boundaries=boundaries, observation_cost=0.001)


def _answer(scenario: Scenario, methods: set[str]) -> None:
    """Compute all that the `plan` command does, and add the methods that were used to `methods`."""
    result = plan(scenario)
    _ = result.order, result.expected_cost, result.random_order_cost
    methods.update(result.table()["method"])
