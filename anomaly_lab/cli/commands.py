"""What each command does. A command's docstring is its line in the help."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

import pandas as pd

import anomaly_core as core
from anomaly_core.analysis import formula_cost, interesting_thetas
from anomaly_core.common import Z95
from anomaly_core.logs import Fit
from anomaly_core.model import SETTINGS
from anomaly_core.reading import Log
from anomaly_lab.cli.output import Output, complain
from anomaly_lab.formats import estimate, percent

_FIGURES = ["expected_samples_normal", "expected_samples_abnormal", "false_alarm", "miss", "method"]


def plan(args: Namespace) -> Output:
    """the test order and its expected cost"""
    with _about(args.file):
        result = core.plan(_scenario(args))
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
        f"Index order:  {estimate(index)} ({index.method})\n"
        f"Random order: {estimate(random)} ({random.method})\n"
        f"Saving:       {percent(result.saving)}"
    )
    shown = table.sort_values("rank")[["rank", "name", "index", *_FIGURES, *intervals]]
    return Output(data, [shown, summary])


def simulate(args: Namespace) -> Output:
    """policies compared on the same simulated runs"""
    with _about(args.file):
        scenario = _scenario(args)
        policies = args.policy or ["index", "random"]
        result = core.simulate(scenario, runs=args.runs, seed=args.seed, policies=policies)
        table, planned = result.table(), core.plan(scenario)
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


def curve(args: Namespace) -> Output:
    """one test's verdict and length against the true mean"""
    with _about(args.file):
        scenario = _scenario(args)
        thetas = args.theta or interesting_thetas(scenario, args.component, 13)
        table = core.curve(scenario, thetas, component=args.component)
    shown = ["theta", "p_abnormal", "expected_samples", "method"]
    if table["samples_margin"].any():
        shown += ["p_abnormal_low", "p_abnormal_high", "samples_margin"]
    return Output({"name": args.component or scenario.names[0], "points": table}, [table[shown]])


def replay(args: Namespace) -> Output:
    """one search over a recorded log"""
    with _about(args.file):
        fitted = _fit(args, _log(args))
        table, decisions = fitted.table(), fitted.replay(args.start_row).decisions
    data = {"components": table, "order": fitted.order, "decisions": decisions}
    return Output(
        data, [table[["name", "family", "theta0", "theta1", "index", *_FIGURES]], decisions]
    )


def backtest(args: Namespace) -> Output:
    """every component of a log watched to the end"""
    with _about(args.file):
        log = _log(args)
        fitted = _fit(args, log)
    labels = None
    if args.labels:
        with _about(args.labels):
            labels = core.read_labels(args.labels, log, replace(_options(args), sheet=None))
    with _about(args.file):
        result = fitted.backtest(labels)
        totals = {args.family: result.totals()}
        for family in ("plain", "robust"):
            if labels is not None and family not in totals:
                totals[family] = _fit(args, log, family).backtest(labels).totals()
    table = fitted.table().merge(result.summary, on="name")
    data = {"components": table, "decisions": result.decisions, "totals": totals}
    shown: list[Any] = [table[["name", "family", "theta0", "theta1", *result.summary.columns[1:]]]]
    if result.windows is not None:
        data["windows"] = result.windows
        compared = pd.DataFrame([{"family": name, **row} for name, row in totals.items()])
        shown += [result.windows, compared]
    return Output(data, [*shown, "Add --json for every decision."])


@contextmanager
def _about(path: str) -> Iterator[None]:
    try:
        yield
    except core.InputError as error:
        raise core.InputError(f"{path}: {error}", error.option) from None


def _options(args: Namespace) -> core.ReadOptions:
    return core.ReadOptions(**{f.name: getattr(args, f.name) for f in fields(core.ReadOptions)})


def _settings(args: Namespace) -> dict[str, Any]:
    return {name: value for name in SETTINGS if (value := getattr(args, name, None)) is not None}


def _scenario(args: Namespace) -> core.Scenario:
    scenario = core.load_scenario(args.file, _options(args), **_settings(args))
    _notify(args, scenario.notices)
    return scenario


def _log(args: Namespace) -> Log:
    log = core.read_log(args.file, _options(args))
    _notify(args, log.notices)
    return log


def _fit(args: Namespace, log: Log, rival: str | None = None) -> Fit:
    fitted = core.fit(
        log,
        baseline_rows=args.baseline_rows,
        ratio=args.ratio,
        family=rival or args.family,
        alpha=args.alpha,
        beta=args.beta,
        **_settings(args),
    )
    _notify(args, () if rival else fitted.notices)
    return fitted


def _notify(args: Namespace, notices: tuple[str, ...]) -> None:
    for notice in notices:
        complain(f"{args.file}: {notice}")
