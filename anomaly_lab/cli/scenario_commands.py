"""The commands that analyse a scenario: `plan`, `simulate` and `curve`."""

from argparse import ArgumentParser, Namespace

import anomaly_core as core
from anomaly_core.analysis import formula_cost, interesting_thetas
from anomaly_core.common import (
    Z95,
    format_estimate,
    format_method,
    format_number,
    format_percent,
    format_with_method,
)
from anomaly_core.model import has_prices
from anomaly_core.policies import POLICIES
from anomaly_lab.cli.output import CHARACTERISTIC_COLUMNS, Output
from anomaly_lab.cli.reading_flags import about, notify
from anomaly_lab.cli.scenario_flags import add_scenario, scenario_of
from anomaly_lab.plan_warnings import plan_warnings


def plan_flags(sub: ArgumentParser) -> None:
    """Add the flags of `plan`."""
    add_scenario(sub)


def plan(args: Namespace) -> Output:
    """Give the index order, its expected cost, and each component's test."""
    with about(args.file):
        result = core.plan(scenario_of(args))
        notify(args.file, plan_warnings(result))
        index, random, table = result.cost("index"), result.cost("random"), result.table()
    data = {
        "order": result.order,
        "expected_cost": index.value,
        "standard_error": index.standard_error,
        "method": index.method,
        "random_order_cost": random.value,
        "random_order_standard_error": random.standard_error,
        "random_order_method": random.method,
        "saving": result.saving,
        "total_cost": result.total_cost,
        "cost_parts": result.cost_parts(),
        "error_probability": result.error_probability,
        "total_time": result.total_time.value,
        "notices": result.notices,
        "components": table,
    }
    intervals = list(table.filter(regex="_margin$|_at_most$"))
    summary = (
        f"Index order:  {format_estimate(index)} {format_method(index.method)}\n"
        f"Random order: {format_estimate(random)} {format_method(random.method)}\n"
        f"Saving:       {format_percent(result.saving)}\n"
        f"Time:         {format_with_method(result.total_time)}\n"
        f"Chance of any wrong verdict: {format_percent(result.error_probability)} "
        f"{format_method(result.error_probability_of().method)}"
    )
    if has_prices(result.scenario):
        parts = result.cost_parts().query("cost > 0")
        listed = [f"{p.part.replace('_', ' ')} {format_number(p.cost)}" for p in parts.itertuples()]
        summary += (
            f"\nTotal cost:   {format_with_method(result.total_cost_of())} = "
            f"{' + '.join(listed) or 0}"
        )
    shown = table.sort_values("rank")[
        ["rank", "name", "index", *CHARACTERISTIC_COLUMNS, *intervals]
    ]
    return Output(data, [shown, summary])


def simulate_flags(sub: ArgumentParser) -> None:
    """Add the flags of `simulate`."""
    add_scenario(sub)
    sub.add_argument("--runs", type=int, default=10_000, metavar="N", help="default: 10000")
    sub.add_argument("--seed", type=int, default=0, metavar="S", help="default: 0")
    sub.add_argument(
        "--policy",
        action="append",
        metavar="NAME",
        help=f"may be repeated: {', '.join(POLICIES)} (default: index and random)",
    )


def simulate(args: Namespace) -> Output:
    """Simulate the policies, and set their mean costs beside the expected ones."""
    with about(args.file):
        scenario = scenario_of(args)
        notify(args.file, plan_warnings(planned := core.plan(scenario)))
        policies = args.policy or ["index", "random"]
        result = core.simulate(scenario, runs=args.runs, seed=args.seed, policies=policies)
        table = result.table()
        theory = [formula_cost(planned, name) for name in table["policy"]]
    table["expected_cost"] = [cost.value if cost else float("nan") for cost in theory]
    table["expected_cost_method"] = [cost.method if cost else None for cost in theory]
    data = {
        "runs": result.runs,
        "seed": args.seed,
        "policies": {row.pop("policy"): row for row in table.to_dict("records")},
        "error_rates": result.error_rates(),
    }
    table["margin"] = Z95 * table["standard_error"]
    priced = ["total_cost"] if has_prices(scenario) else []
    shown = table[
        [
            "policy",
            "mean_cost",
            "margin",
            "expected_cost",
            "expected_cost_method",
            *priced,
            "error_probability",
            "total_time",
        ]
    ]
    note = f"{result.runs:,} runs from seed {args.seed}. The margin is half a 95% interval."
    return Output(data, [shown, note])


def curve_flags(sub: ArgumentParser) -> None:
    """Add the flags of `curve`."""
    add_scenario(sub)
    sub.add_argument(
        "--theta",
        action="append",
        type=float,
        metavar="X",
        help="a true mean; may be repeated (default: a grid across both hypotheses)",
    )
    sub.add_argument("--component", metavar="NAME", help="default: the first")


def curve(args: Namespace) -> Output:
    """Give one test's chance of an alarm and its expected length at each true mean."""
    with about(args.file):
        scenario = scenario_of(args)
        thetas = args.theta or interesting_thetas(scenario, args.component, 13)
        table = core.curve(scenario, thetas, component=args.component)
    shown = ["theta", "p_abnormal", "expected_samples", "method"]
    if table["samples_margin"].any():
        shown += ["p_abnormal_low", "p_abnormal_high", "samples_margin"]
    return Output({"name": args.component or scenario.names[0], "points": table}, [table[shown]])
