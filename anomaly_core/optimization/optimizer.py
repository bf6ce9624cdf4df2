"""`optimize`: the search for the design with the least total cost."""

from functools import cache, partial

from anomaly_core.analysis import plan, policy_outcome
from anomaly_core.common import (
    Estimate,
    InputError,
    LimitError,
    Method,
    Progress,
    checks,
    format_list,
    no_progress,
    partial_progress,
)
from anomaly_core.families import has_tails
from anomaly_core.model import ERROR_PRICES, Scenario, family_of, sequential_test_class
from anomaly_core.optimization.best_order import MOST_FOR_EVERY_ORDER, CostCurves
from anomaly_core.optimization.common_limits import best_common_limits
from anomaly_core.optimization.designs import TotalCost, bayes_design, is_simple, refined
from anomaly_core.optimization.explanation import explain
from anomaly_core.optimization.result import Optimum, component_table, probe_table
from anomaly_core.policies import Setup, prepare
from anomaly_core.sequential import SPRT

MOST_COMPONENTS = 1_000
_POLICIES = ("index", "switching")
_LEAST_SAVING = 5e-4  # a design that saves a smaller share is not worth a change
_REFINING_WORK = 2_000  # evaluations × components
_SWITCHING_RUNS, _SWITCHING_EVALUATIONS = 2_000, 60


def optimize(
    scenario: Scenario, *, policy: str = "index", progress: Progress = no_progress
) -> Optimum:
    """Find the boundaries, the order and the number of probes with the least total cost.

    The total cost is the expected cost plus the prices of false alarms, misses, readings and
    probes. Each component gets boundaries of its own, and the index order follows from them. The
    number of probes is chosen too if the scenario has a `probe_cost`.

    In the independent model with one probe, the result is within 1% of the optimum over all orders
    and all stopping rules. That guarantee needs at most 16 components, and no cap, range of θ or
    `probe_cost`; `Optimum.optimal` says whether it holds. Otherwise the result is the best design
    found. It never costs more than the present design.

    Parameters
    ----------
    scenario : Scenario
        It must use the SPRT, and each component needs a `false_alarm_cost` and a `miss_cost`.
    policy : {"index", "switching"}, default "index"
        The policy for which the design is made. The costs of "switching" are simulated.
    progress : callable, optional
        Called with the share of the work that is done. It may raise to abandon the work.

    Returns
    -------
    Optimum
        The best `scenario`, what it saves, and the best common α and β.

    Raises
    ------
    InputError
        If a price is missing, or the test, a family or the policy is not supported.
    LimitError
        If there are more than 1,000 components, or a test is too long to solve.

    References
    ----------
    Wald and Wolfowitz (1948), "Optimum character of the sequential probability ratio test": the
    Bayes test between two simple hypotheses is an SPRT.

    Cohen, Zhao and Swami (2014), Theorem 1: for given tests, the index order is the best order.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> best = optimize(preset("shop"))
    >>> round(best.present_total_cost), round(best.total_cost), best.order[0]
    (3633, 1617, 'checkout')
    """
    check_optimizable(scenario)
    policy = checks.choice(policy, "policy", _POLICIES)
    report = _ForwardProgress(progress)

    @cache
    def estimate(design: Scenario, seed: int = 0) -> Estimate:
        result = plan(design, progress=report.repeat)
        if policy == "index":
            return result.total_cost_of("index")
        return policy_outcome(result, policy, _SWITCHING_RUNS, seed).total_cost

    def total(design: Scenario) -> float:
        return estimate(design).value

    setup = prepare(scenario, partial_progress(report, 0, 0.05))
    curves = CostCurves(setup, partial_progress(report, 0.05, 0.15))
    designs = _designs_by_probes(setup, curves, total, partial_progress(report, 0.2, 0.2))
    start = designs[scenario.probes]
    common = best_common_limits(scenario, start, total, partial_progress(report, 0.4, 0.4))

    # The two leading numbers of probes are refined, since refining may change which is cheaper.
    for place, probes in enumerate(sorted(designs, key=lambda m: total(designs[m]))[:2]):
        evaluations = _refining_evaluations(designs[probes], policy)
        part = partial_progress(report, 0.8 + 0.1 * place, 0.1)
        designs[probes] = refined(designs[probes], total, evaluations, part)
    designs[scenario.probes] = min(designs[scenario.probes], common, scenario, key=total)
    best = min(designs.values(), key=lambda design: (total(design), design.probes))

    # A simulation favours the design that was chosen on its runs, so new runs judge the result.
    final_cost = estimate if policy == "index" else partial(estimate, seed=1)
    if not final_cost(best).value < final_cost(scenario).value * (1 - _LEAST_SAVING):
        best = designs[scenario.probes] = scenario
    components = component_table(scenario, best)
    probe_counts = probe_table({probes: final_cost(design) for probes, design in designs.items()})
    progress(1.0)
    return Optimum(
        scenario=best,
        total_cost=final_cost(best).value,
        present_total_cost=final_cost(scenario).value,
        margin=final_cost(best).margin,
        method=final_cost(best).method,
        optimal=policy == "index" and _is_solved_exactly(setup, final_cost(best).method),
        explanation=tuple(explain(best, components, probe_counts)),
        components=components,
        probe_counts=probe_counts,
        common_alpha=common.components[0].alpha,
        common_beta=common.components[0].beta,
        common_scenario=common,
        common_total_cost=final_cost(common).value,
    )


def missing_price(scenario: Scenario) -> str | None:
    """Say which price of an error the scenario lacks, or return None if it has them all."""
    for field, error in zip(ERROR_PRICES, ("a false alarm", "a miss"), strict=True):
        names = [part.name for part in scenario.components if getattr(part, field) is None]
        if names:
            where = "" if len(names) == len(scenario.components) else f" for {format_list(names)}"
            return f"The cost of {error} ({field}) is missing{where}."
    return None


def check_optimizable(scenario: Scenario) -> None:
    """Raise an `InputError` that says why `optimize` cannot take this scenario, if it cannot."""
    if missing := missing_price(scenario):
        raise InputError(
            f"{missing} The best design weighs errors against waiting, so it needs the cost of "
            "a false alarm and of a miss for every component. Enter 0 if an error is free."
        )
    if (test := sequential_test_class(scenario)) is not SPRT:
        raise InputError(
            f"The best design can be found only for the SPRT, and this scenario uses the "
            f"{test.label}. Choose the SPRT, or sweep α and β against the total cost."
        )
    if len(scenario.components) > MOST_COMPONENTS:
        raise LimitError(
            f"There are {len(scenario.components):,} components; the best design can be found for "
            f"at most {MOST_COMPONENTS:,}."
        )
    for part in scenario.components:
        if not has_tails(family_of(part)):
            raise InputError(
                f'Component "{part.name}": the best design needs a family that defines `tails`.'
            )


class _ForwardProgress:
    """A `progress` callback that can repeat its last share, so that long steps can be abandoned."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._share = progress, 0.0

    def __call__(self, share: float) -> None:
        self._share = min(max(self._share, share), 1.0)
        self._progress(self._share)

    def repeat(self, _: float) -> None:
        """Report the last share again."""
        self._progress(self._share)


def _designs_by_probes(
    setup: Setup, curves: CostCurves, total: TotalCost, progress: Progress
) -> dict[int, Scenario]:
    """Return a design for the present number of probes and, if probes have a price, for others.

    Those are 1, 2, and the numbers on a downhill walk from the estimated best one. The walk ends
    once both neighbours of the cheapest number have been tried.
    """
    scenario, designs = setup.scenario, dict[int, Scenario]()

    def cost_with(probes: int) -> float:
        if probes not in designs:
            # The number of designs is not known in advance, so each takes a third of what is left.
            left = (2 / 3) ** len(designs)
            report = partial_progress(progress, 1 - left, left / 3)
            designs[probes] = bayes_design(setup, curves.best_order(probes), probes, report)
        return total(designs[probes])

    cost_with(scenario.probes)
    if scenario.probe_cost is None:
        return designs
    allowed = range(1, setup.count + 1)
    for probes in {1, 2, curves.best_probes(scenario.probe_cost)}.intersection(allowed):
        cost_with(probes)
    while True:
        best = min(sorted(designs), key=cost_with)
        if not (untried := {best - 1, best + 1}.intersection(allowed) - set(designs)):
            return designs
        cost_with(min(untried))


def _refining_evaluations(design: Scenario, policy: str) -> int:
    """Return how many designs to try in refining. That is 0 if the starting design is optimal."""
    count = len(design.components)
    if policy != "index":
        return min(_SWITCHING_EVALUATIONS, _REFINING_WORK // count)
    if design.stop == "all" and not 1 < design.probes < count:
        return 0
    return _REFINING_WORK // count


def _is_solved_exactly(setup: Setup, method: Method) -> bool:
    scenario = setup.scenario
    return (
        scenario.model == "independent"
        and setup.probes == 1
        and (scenario.probe_cost is None or setup.count == 1)
        and setup.count <= MOST_FOR_EVERY_ORDER
        and all(is_simple(test.design) for test in setup.tests)
        and method in (Method.EXACT, Method.QUADRATURE)
    )
