"""How much a plan depends on its inputs, and on their being right."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from anomaly_core.analysis.planning import Plan, plan
from anomaly_core.common import (
    Array,
    Estimate,
    InputError,
    Progress,
    checks,
    interleaved_order,
    least_exact,
    no_progress,
    partial_progress,
    with_time_limit,
)
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model import PARAMETERS, Scenario, column, family_of, moved, theta_priors, vary
from anomaly_core.policies import (
    Setup,
    check_length,
    costs,
    descending,
    design_of,
    index_order,
    prepare,
)
from anomaly_core.sequential import OperatingCharacteristic, Range, SequentialTest

_OF_EVERY_TEST = ("gap", "alpha", "beta", *FAMILY_PARAMETERS)
_ENDS = ["cost_if_lower", "cost_if_higher"]
_PLANS = 8  # about how many a sensitivity works out in full
_LEADING_COMPONENTS = 3


def sensitivity(
    scenario: Scenario, *, change: float = 0.1, progress: Progress = no_progress
) -> pd.DataFrame:
    """The cost, planned afresh, with each input lower and higher by the share `change`.

    The inputs are those shared by all components, and the cost, prior and gap |θ¹ − θ⁰| of the
    three components that account for most of the cost. The largest swing comes first.
    """
    factors = (1 - checks.number(change, "change", 1e-6, 0.99), 1 + change)
    retested = [name for name in _OF_EVERY_TEST if PARAMETERS[name].read(scenario) is not None]
    # Nearly all of the time goes into the plans for which every test is worked out anew.
    size = 1 / (2 * len(retested) + 2)
    report = with_time_limit(progress, "The sensitivity", len(scenario.components))
    setup = prepare(scenario, partial_progress(report, 0, size), _PLANS)
    order = index_order(setup)
    leading = order[descending(costs.cost_shares(setup, order, setup.samples))]
    inputs: list[tuple[int | None, str]] = [(None, "cost"), (None, "prior")]
    if setup.count > 1:
        inputs += [(k, f) for k in leading[:_LEADING_COMPONENTS] for f in ("cost", "prior", "gap")]
    shares = [size / (2 * len(inputs))] * len(inputs) + [size] * len(retested)
    inputs += [(None, name) for name in retested]
    rows, done = [], size
    for (k, field), share in zip(inputs, shares, strict=True):
        ends, methods = [], [setup.method]
        for factor in factors:
            if changed := _scaled(scenario, k, field, factor):
                cost = Plan(prepare(changed, partial_progress(report, done, share), _PLANS)).cost()
                methods.append(cost.method)
            ends.append(cost.value if changed else np.nan)
            done += share
        if not np.isnan(ends).all():
            name = None if k is None else scenario.components[k].name
            rows.append((name, field, *ends, str(least_exact(methods))))
    progress(1.0)
    table = pd.DataFrame(rows, columns=["component", "input", *_ENDS, "method"])
    spans = table[_ENDS].assign(now=Plan(setup).expected_cost)
    table.insert(4, "swing", spans.max(axis=1) - spans.min(axis=1))
    return table.sort_values("swing", ascending=False, kind="stable", ignore_index=True)


def _scaled(scenario: Scenario, k: int | None, field: str, factor: float) -> Scenario | None:
    """None where the scenario cannot take the change."""
    try:
        if k is None:
            name = "costs" if field == "cost" else field
            changed = vary(scenario, name, np.multiply(PARAMETERS[name].read(scenario), factor))
        elif field == "gap":
            parts = list(scenario.components)
            c = parts[k]
            parts[k] = moved(c, c.theta0, c.theta0 + (c.theta1 - c.theta0) * factor)
            changed = replace(scenario, components=parts)
        else:
            value = column(scenario, field)[k] * factor
            changed = vary(scenario, field, value, scenario.components[k].name)
        for c in changed.components if k is None else [changed.components[k]]:
            check_length(design_of(changed, c, 0), c.name)
    except InputError:
        return None
    return changed


def order_margins(scenario: Scenario) -> pd.DataFrame:
    """How far each component's cost or prior can move, alone, before the order changes.

    Rows are in test order. In the exclusive model the other priors give way in proportion.
    """
    setup = prepare(scenario)
    order = index_order(setup)
    samples = setup.ranking_samples
    index, cost, prior = setup.indices(samples)[order], setup.costs[order], setup.priors[order]
    normal, abnormal = samples[:, order]

    def reaching(target: Array, unreachable: tuple[float, float]) -> tuple[Array, Array]:
        with np.errstate(divide="ignore", invalid="ignore"):
            at_cost = target * setup.delays(samples)[order] / prior
            if setup.exclusive:
                at_prior = target / (cost * (1 - prior) / normal + target)
            else:
                at_prior = target * normal / (cost - target * (abnormal - normal))
        possible = (at_prior >= 0) & (at_prior <= 1)
        return (
            np.where(np.isfinite(at_cost), at_cost, unreachable[0]),
            np.where(possible, at_prior, unreachable[1]),
        )

    low = reaching(np.append(index[1:], 0), (0, 0))
    high = reaching(np.append(np.inf, index[:-1]), (np.inf, 1))
    columns = {"name": np.array(scenario.names)[order], "cost": cost, "prior": prior}
    columns |= {"cost_min": low[0], "cost_max": high[0], "prior_min": low[1], "prior_max": high[1]}
    return pd.DataFrame(columns)


@dataclass(frozen=True, eq=False)
class Regret:
    """The result of `regret`.

    `actual` is the true cost of the plan as made. `reordered` keeps its tests and takes the index
    order of the truth. `informed` redesigns the tests as well; it can exceed `actual`, whose tests
    may be quick only because they break their error limits. `errors` has the true rates.
    """

    promised: Estimate
    actual: Estimate
    reordered: Estimate
    informed: Estimate
    errors: pd.DataFrame

    @property
    def regret(self) -> float:
        """What the wrong order costs."""
        return self.actual.value - self.reordered.value


def regret(assumed: Scenario, truth: Scenario, *, progress: Progress = no_progress) -> Regret:
    """Plan for `assumed`, and evaluate under the priors, costs and means of `truth`."""
    if assumed.names != truth.names:
        raise InputError("The two scenarios must list the same components in the same order.")
    for part, real in zip(assumed.components, truth.components, strict=True):
        if family_of(real) != family_of(part):
            raise InputError(f'Component "{real.name}": the true family must be the assumed one.')
    # The assumed plan is usually known already, so it has no part in the projection.
    setup = prepare(assumed)
    report = with_time_limit(progress, "The regret", setup.count)
    informed = plan(
        replace(truth, probes=assumed.probes), progress=partial_progress(report, 0, 0.5)
    )
    figures, under = list(setup.characteristics), cache(_figures_under)
    for done, k in enumerate(interleaved_order(setup.count), 1):
        figures[k] = under(setup.tests[k], *theta_priors(truth.components[k]))
        report(0.5 + done / (2 * setup.count))
    real_setup = Setup(informed.scenario, setup.tests, figures)
    errors = pd.DataFrame({"name": assumed.names})
    errors["false_alarm"], errors["miss"] = real_setup.error_rates
    errors["alpha"], errors["beta"] = column(assumed, "alpha"), column(assumed, "beta")
    errors["method"] = [str(method) for method in real_setup.methods]
    return Regret(
        promised=Plan(setup).cost(),
        actual=costs.order_cost(real_setup, index_order(setup)),
        reordered=costs.order_cost(real_setup, descending(real_setup.indices(real_setup.samples))),
        informed=informed.cost(),
        errors=errors,
    )


def _figures_under(
    test: SequentialTest, normal: Range, abnormal: Range
) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
    if (normal, abnormal) == (test.design.normal, test.design.abnormal):
        return test.characteristics
    return test.operating_characteristic(normal), test.operating_characteristic(abnormal)


def rank_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """Each component's rank in both plans, missing where it is not in one of them."""
    ranks = [{name: rank for rank, name in enumerate(p.order, 1)} for p in (before, after)]
    names = list(ranks[1] | ranks[0])
    table = pd.DataFrame({"name": names})
    table["rank_before"], table["rank_after"] = (
        table["name"].map(r).astype("Int64") for r in ranks
    )
    table["moved_up"] = table["rank_before"] - table["rank_after"]
    return table
