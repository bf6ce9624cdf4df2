"""One-at-a-time sensitivity analysis: how the expected cost moves when a single input changes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.analysis.planning import Plan
from anomaly_core.common import (
    InputError,
    Progress,
    checks,
    least_exact,
    no_progress,
    partial_progress,
    with_time_limit,
)
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model import PARAMETERS, Component, Scenario, component_with_means, vary
from anomaly_core.policies import (
    Setup,
    check_length,
    costs,
    descending,
    design_of,
    index_order,
    prepare,
)

_TEST_INPUTS = ("gap", "alpha", "beta", *FAMILY_PARAMETERS)  # changing one changes the test
_FULL_PLANS = 8  # about this many plans share the time budget of one
_LEADING_COMPONENTS = 3


class _Input(NamedTuple):
    component: str | None  # None stands for all components
    field: str


def sensitivity(
    scenario: Scenario, *, change: float = 0.1, progress: Progress = no_progress
) -> pd.DataFrame:
    """Show which inputs move the expected cost most, by changing one input at a time.

    Each input is multiplied by 1 − `change` and by 1 + `change`, and the scenario is planned again.
    The cost, the prior, the gap θ¹ − θ⁰, α, β and the family's parameters are changed for all
    components at once. The cost, prior and gap are also changed for each of the three components
    that account for most of the expected cost. In the exclusive model the priors sum to 1, so they
    cannot all change, and when one changes the others share the rest in proportion.

    Parameters
    ----------
    scenario : Scenario
        The scenario to study.
    change : float, default 0.1
        The share by which each input is lowered and raised, from 1e-6 to 0.99.
    progress : callable, optional
        Called with the share of the work that is done. It may raise to abandon the work.

    Returns
    -------
    pandas.DataFrame
        One row for each input, with the largest swing first.

        - ``component``: the component's name, or missing if the input changes for all of them.
        - ``input``: "cost", "prior", "gap", "alpha", "beta" or a parameter of the family.
        - ``cost_if_lower``, ``cost_if_higher``: the expected cost after the change. It is NaN if
          the change is impossible, such as a prior above 1.
        - ``swing``: the range of those two costs and the present one.
        - ``method``: how the costs were obtained.

    Raises
    ------
    InputError
        If `change` is out of range.
    LimitError
        If the work is projected to exceed the time limit.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> sensitivity(preset("figure-1"))["input"].head(3).tolist()
    ['gap', 'cost', 'prior']
    """
    factors = (1 - checks.number(change, "change", 1e-6, 0.99), 1 + change)
    test_inputs = [
        _Input(None, field)
        for field in _TEST_INPUTS
        if PARAMETERS[field].read(scenario) is not None
    ]
    # Nearly all of the time goes into the plans in which every test is solved again.
    plan_share = 1 / (2 * len(test_inputs) + 2)
    report = with_time_limit(progress, "The sensitivity", len(scenario.components))
    setup = prepare(scenario, partial_progress(report, 0, plan_share), _FULL_PLANS)
    quick_inputs = _quick_inputs(setup)
    shares = dict.fromkeys(quick_inputs, plan_share / (2 * len(quick_inputs)))
    shares |= dict.fromkeys(test_inputs, plan_share)

    rows, done = [], plan_share
    for varied, share in shares.items():
        ends, methods = [np.nan, np.nan], [setup.method]
        for end, factor in enumerate(factors):
            if changed := _scaled(scenario, varied, factor):
                part = partial_progress(report, done, share)
                cost = Plan(prepare(changed, part, _FULL_PLANS)).cost()
                ends[end] = cost.value
                methods.append(cost.method)
            done += share
        if not np.isnan(ends).all():
            rows.append((*varied, *ends, str(least_exact(methods))))
    progress(1.0)

    end_columns = ["cost_if_lower", "cost_if_higher"]
    table = pd.DataFrame(rows, columns=["component", "input", *end_columns, "method"])
    reached = table[end_columns].assign(now=Plan(setup).expected_cost)
    table.insert(4, "swing", reached.max(axis=1) - reached.min(axis=1))
    return table.sort_values("swing", ascending=False, kind="stable", ignore_index=True)


def _quick_inputs(setup: Setup) -> list[_Input]:
    """List the inputs whose change leaves all tests as they are, or all but one."""
    inputs = [_Input(None, "cost")]
    if not setup.exclusive:
        inputs.append(_Input(None, "prior"))
    if setup.count > 1:
        order, names = index_order(setup), setup.scenario.names
        leading = order[descending(costs.cost_shares(setup, order, setup.samples))]
        for k in leading[:_LEADING_COMPONENTS]:
            inputs += [_Input(names[k], field) for field in ("cost", "prior", "gap")]
    return inputs


def _scaled(scenario: Scenario, varied: _Input, factor: float) -> Scenario | None:
    """Return the scenario with one input multiplied by `factor`, or None if that is invalid."""
    parts = list(scenario.components)
    try:
        for k, part in enumerate(parts):
            if varied.component not in (None, part.name):
                continue
            if varied.component is not None and varied.field == "prior":
                return vary(scenario, "prior", part.prior * factor, part.name)
            parts[k] = _scaled_component(part, varied.field, factor)
            check_length(design_of(scenario, parts[k], 0), part.name)
        return replace(scenario, components=parts)
    except InputError:
        return None


def _scaled_component(part: Component, field: str, factor: float) -> Component:
    if field == "gap":
        return component_with_means(
            part, part.theta0, part.theta0 + (part.theta1 - part.theta0) * factor
        )
    value = getattr(part, field)
    return part if value is None else replace(part, **{field: value * factor})
