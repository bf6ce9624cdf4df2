"""The commands that work out figures for a scenario."""

from argparse import ArgumentParser, Namespace

import anomaly_core as core
from anomaly_core.analysis import formula_cost, interesting_thetas
from anomaly_core.common import Z95, format_estimate, format_percent
from anomaly_core.policies import POLICIES
from anomaly_lab.cli.output import CHARACTERISTIC_COLUMNS, Output
from anomaly_lab.cli.reading_flags import about, notify
from anomaly_lab.cli.scenario_flags import add_scenario, scenario_of
from anomaly_lab.length_warning import length_warning


def plan_flags(sub: ArgumentParser) -> None:
    add_scenario(sub)


def plan(args: Namespace) -> Output:
    with about(args.file):
        result = core.plan(scenario_of(args))
        notify(args.file, filter(None, [length_warning(result)]))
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
        "components": table,
    }
    intervals = list(table.filter(regex="_margin$|_at_most$"))
    summary = (
        f"Index order:  {format_estimate(index)} ({index.method})\n"
        f"Random order: {format_estimate(random)} ({random.method})\n"
        f"Saving:       {format_percent(result.saving)}"
    )
    shown = table.sort_values("rank")[
        ["rank", "name", "index", *CHARACTERISTIC_COLUMNS, *intervals]
    ]
    return Output(data, [shown, summary])


def simulate_flags(sub: ArgumentParser) -> None:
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
    with about(args.file):
        scenario = scenario_of(args)
        notify(args.file, filter(None, [length_warning(planned := core.plan(scenario))]))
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
    shown = table[["policy", "mean_cost", "margin", "expected_cost", "expected_cost_method"]]
    note = f"{result.runs:,} runs from seed {args.seed}. The margin is half a 95% interval."
    return Output(data, [shown, note])


def curve_flags(sub: ArgumentParser) -> None:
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
    with about(args.file):
        scenario = scenario_of(args)
        thetas = args.theta or interesting_thetas(scenario, args.component, 13)
        table = core.curve(scenario, thetas, component=args.component)
    shown = ["theta", "p_abnormal", "expected_samples", "method"]
    if table["samples_margin"].any():
        shown += ["p_abnormal_low", "p_abnormal_high", "samples_margin"]
    return Output({"name": args.component or scenario.names[0], "points": table}, [table[shown]])
