"""Regret: what a plan costs when the priors, costs or means that it assumed are wrong."""

from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from anomaly_core.analysis.planning import Plan, plan
from anomaly_core.common import (
    Estimate,
    InputError,
    Progress,
    interleaved_order,
    no_progress,
    partial_progress,
    with_time_limit,
)
from anomaly_core.model import Scenario, column, family_of, theta_priors
from anomaly_core.policies import Setup, costs, descending, index_order, prepare
from anomaly_core.sequential import OperatingCharacteristic, Range, SequentialTest


@dataclass(frozen=True, eq=False)
class Regret:
    """The result of `regret`: one plan's expected cost as assumed, and under the truth.

    Attributes
    ----------
    promised : Estimate
        The expected cost of the plan if its assumptions were right.
    actual : Estimate
        The expected cost of the same tests in the same order, under the truth.
    reordered : Estimate
        The expected cost of the same tests under the truth, in the index order of the truth.
    informed : Estimate
        The expected cost of a plan whose tests and order are both made for the truth. It can exceed
        `actual`, whose tests may be quick only because they break their error limits.
    errors : pandas.DataFrame
        One row for each component: its ``name``, the true rates ``false_alarm`` and ``miss``, the
        limits ``alpha`` and ``beta`` that they were meant to keep, and the ``method`` of the rates.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> result = regret(preset("figure-1"), preset("figure-1"))
    >>> round(result.promised.value), round(result.actual.value)
    (2680, 2680)
    """

    promised: Estimate
    actual: Estimate
    reordered: Estimate
    informed: Estimate
    errors: pd.DataFrame

    @property
    def regret(self) -> float:
        """The expected cost of testing in the wrong order: `actual` minus `reordered`."""
        return self.actual.value - self.reordered.value


def regret(assumed: Scenario, truth: Scenario, *, progress: Progress = no_progress) -> Regret:
    """Make a plan for one scenario, and evaluate it under another that is taken to be true.

    Parameters
    ----------
    assumed : Scenario
        The scenario for which the tests and their order are chosen. Its number of probes is used
        throughout.
    truth : Scenario
        The same components, in the same order, with their true priors, costs and means.
    progress : callable, optional
        Called with the share of the work that is done. It may raise to abandon the work.

    Returns
    -------
    Regret
        The promised and the true expected costs, and the true error rates.

    Raises
    ------
    InputError
        If the two scenarios differ in their components' names or families.
    LimitError
        If the work is projected to exceed the time limit.

    References
    ----------
    Cohen, Zhao and Swami (2014), Theorem 1: with one probe, no order is cheaper than the index
    order, so the regret is never negative.

    Examples
    --------
    >>> from anomaly_core import preset, vary
    >>> assumed = preset("rules-disagree")
    >>> round(regret(assumed, vary(assumed, "cost", 40, "A")).regret, 1)
    129.3
    """
    if assumed.names != truth.names:
        raise InputError("The two scenarios must list the same components in the same order.")
    for part, true_part in zip(assumed.components, truth.components, strict=True):
        if family_of(true_part) != family_of(part):
            raise InputError(f'Component "{part.name}": the true family must be the assumed one.')
    # The assumed plan is usually cached, so it is left out of the projection of the time.
    setup = prepare(assumed)
    report = with_time_limit(progress, "The regret", setup.count)
    truth = replace(truth, probes=assumed.probes)
    informed = plan(truth, progress=partial_progress(report, 0, 0.5))

    characteristics, solve = list(setup.characteristics), cache(_characteristics_under)
    for done, k in enumerate(interleaved_order(setup.count), 1):
        characteristics[k] = solve(setup.tests[k], *theta_priors(truth.components[k]))
        report(0.5 + done / (2 * setup.count))
    true_setup = Setup(truth, setup.tests, characteristics)
    true_order = descending(true_setup.indices(true_setup.samples))

    errors = pd.DataFrame({"name": assumed.names})
    errors["false_alarm"], errors["miss"] = true_setup.error_rates
    errors["alpha"], errors["beta"] = column(assumed, "alpha"), column(assumed, "beta")
    errors["method"] = [str(method) for method in true_setup.methods]
    return Regret(
        promised=Plan(setup).cost(),
        actual=costs.order_cost(true_setup, index_order(setup)),
        reordered=costs.order_cost(true_setup, true_order),
        informed=informed.cost(),
        errors=errors,
    )


def _characteristics_under(
    test: SequentialTest, normal: Range, abnormal: Range
) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
    if (normal, abnormal) == (test.design.normal, test.design.abnormal):
        return test.characteristics
    return test.operating_characteristic(normal), test.operating_characteristic(abnormal)
