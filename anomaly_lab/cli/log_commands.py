"""The commands that read a log."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

import anomaly_core as core
from anomaly_core.logs import FAMILY_CHOICES, Fit
from anomaly_core.reading import Log
from anomaly_lab.cli.inputs import (
    about,
    add_policy,
    add_reading,
    add_settings,
    notify,
    options_of,
    settings_of,
)
from anomaly_lab.cli.output import FIGURES, Output


def replay_flags(sub: ArgumentParser) -> None:
    _add_log(sub)
    sub.add_argument("--start-row", type=int, metavar="N", help="default: after the baseline")
    add_policy(sub)


def replay(args: Namespace) -> Output:
    with about(args.file):
        fitted = _fit(args, _log(args))
        table = fitted.table()
        decisions = fitted.replay(args.start_row, policy=args.policy, seed=args.seed).decisions
    data = {"components": table, "order": fitted.order, "decisions": decisions}
    return Output(
        data, [table[["name", "family", "theta0", "theta1", "index", *FIGURES]], decisions]
    )


def backtest_flags(sub: ArgumentParser) -> None:
    _add_log(sub)
    sub.add_argument("--labels", metavar="FILE", help="like the log, with 1 for an anomaly")


def backtest(args: Namespace) -> Output:
    with about(args.file):
        log = _log(args)
        fitted = _fit(args, log)
    labels = None
    if args.labels:
        with about(args.labels):
            labels = core.read_labels(args.labels, log, replace(options_of(args), sheet=None))
    with about(args.file):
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


def _add_log(sub: ArgumentParser) -> None:
    sub.add_argument("file", metavar="LOG", help="CSV, TSV or xlsx; wide or long")
    sub.add_argument(
        "--baseline-rows", type=int, required=True, metavar="N", help="fit on the first N rows"
    )
    sub.add_argument(
        "--ratio", type=float, required=True, metavar="R", help="abnormal mean over normal mean"
    )
    sub.add_argument(
        "--family", default="auto", metavar="F", help=f"{', '.join(FAMILY_CHOICES)} (default: auto)"
    )
    sub.add_argument("--alpha", type=float, default=0.01, help="false-alarm limit (default: 0.01)")
    sub.add_argument("--beta", type=float, default=0.01, help="miss limit (default: 0.01)")
    add_settings(sub)
    add_reading(sub)


def _log(args: Namespace) -> Log:
    log = core.read_log(args.file, options_of(args))
    notify(args.file, log.notices)
    return log


def _fit(args: Namespace, log: Log, rival: str | None = None) -> Fit:
    fitted = core.fit(
        log,
        baseline_rows=args.baseline_rows,
        ratio=args.ratio,
        family=rival or args.family,
        alpha=args.alpha,
        beta=args.beta,
        **settings_of(args),
    )
    notify(args.file, () if rival else fitted.notices)
    return fitted
