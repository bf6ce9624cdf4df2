"""The commands that read a log."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

import anomaly_core as core
from anomaly_core.logs import CAUTION, DIRECTIONS, FAMILY_CHOICES, Backtest, Fit, LocateResult
from anomaly_core.reading import Log
from anomaly_lab.cli.output import CHARACTERISTIC_COLUMNS, Output, escape_controls
from anomaly_lab.cli.reading_flags import about, add_reading, notify, options_of
from anomaly_lab.cli.scenario_flags import add_policy, add_settings, settings_of

_MOST_SHOWN = 40  # rows of a table; --json has them all


def locate_flags(sub: ArgumentParser) -> None:
    when = "ROW_OR_TIME"
    sub.add_argument("--since", required=True, metavar=when, help="about when the trouble began")
    sub.add_argument("--until", metavar=when, help="the last row to read (default: the log's end)")
    sub.add_argument(
        "--baseline-rows", type=int, metavar="N", help="the first N (default: all before --since)"
    )
    sub.add_argument("--probes", type=int, metavar="M", help="default: one for each component")
    sub.add_argument("--direction", choices=DIRECTIONS, default="both", help="default: both")
    add_policy(sub, "switching")
    sub.add_argument(
        "--probe-budget", action="store_true", help="also time the search with fewer probes"
    )
    _add_log(sub)


def locate(args: Namespace) -> Output:
    passed = ("since", "until", "baseline_rows", "probes", "direction", "policy", "seed")
    with about(args.file):
        found = core.locate(_log(args), **_given(args, *passed, "alpha", "beta"))
    notify(args.file, found.notices)
    data = {"answer": found.answer, "suspects": found.suspects, "decisions": found.decisions}
    shown = _in_words(found, bounded=args.until is not None)
    if args.probe_budget and len(found.suspects):
        data["probe_budget"] = budget = found.probe_budget()
        shown += ["Rows until the first suspect's verdict, by policy (- if it was missed):", budget]
    return Output(data, shown)


def replay_flags(sub: ArgumentParser) -> None:
    _add_fit(sub, needs_ratio=True)
    sub.add_argument("--start-row", type=int, metavar="N", help="default: after the baseline")
    add_policy(sub)


def replay(args: Namespace) -> Output:
    with about(args.file):
        fitted = _fit(args, _log(args))
        table = fitted.table()
        decisions = fitted.replay(args.start_row, policy=args.policy, seed=args.seed).decisions
    data = {"components": table, "order": fitted.order, "decisions": decisions}
    return Output(
        data,
        [
            table[["name", "family", "theta0", "theta1", "index", *CHARACTERISTIC_COLUMNS]],
            decisions,
        ],
    )


def backtest_flags(sub: ArgumentParser) -> None:
    _add_fit(sub, needs_ratio=False)
    sub.add_argument("--direction", choices=DIRECTIONS, help="with no --ratio (default: both)")
    sub.add_argument("--labels", metavar="FILE", help="like the log, with 1 for an anomaly")


def backtest(args: Namespace) -> Output:
    with about(args.file):
        log = _log(args)
    labels = None
    if args.labels:
        with about(args.labels):
            labels = core.read_labels(args.labels, log, _label_options(args))
    with about(args.file):
        watch = _for_any_change if args.ratio is None else _for_the_ratio
        table, results = watch(args, log, labels)
    result = results[args.family]
    notify(args.file, result.notices)
    totals = {family: rival.totals() for family, rival in results.items()}
    table = table.merge(result.summary, on="name")
    data = {
        "components": table,
        "decisions": result.decisions,
        "alarms": result.alarms,
        "totals": totals,
    }
    fitted = ["family", "theta0", "theta1"] if args.ratio else []
    shown: list[Any] = [
        f"Alarms, one for each episode: {len(result.alarms):,}",
        result.alarms.head(_MOST_SHOWN),
        table[["name", *fitted, *result.summary.columns[1:]]],
    ]
    if result.windows is not None:
        data["windows"] = result.windows
        compared = pd.DataFrame([{"family": name, **row} for name, row in totals.items()])
        shown += [result.windows, compared]
    return Output(data, [*shown, "Add --json for every alarm and every decision."])


def _for_any_change(
    args: Namespace, log: Log, labels: pd.DataFrame | None
) -> tuple[pd.DataFrame, dict[str, Backtest]]:
    if args.family not in ("auto", "robust"):
        raise core.InputError(
            f"--family {args.family} needs --ratio; only the robust test does without one."
        )
    options = _given(args, "baseline_rows", "direction", "alpha", "beta")
    result = core.backtest(log, labels=labels, **options)
    means = log.values.iloc[: args.baseline_rows].mean()
    table = {"name": means.index, "family": "robust", "theta0": means.to_numpy(), "theta1": None}
    return pd.DataFrame(table), {args.family: result}


def _for_the_ratio(
    args: Namespace, log: Log, labels: pd.DataFrame | None
) -> tuple[pd.DataFrame, dict[str, Backtest]]:
    if args.direction:
        raise core.InputError("--ratio sets the direction already; leave --direction out.")
    fitted = _fit(args, log)
    results = {args.family: fitted.backtest(labels)}
    for family in ("plain", "robust"):
        if labels is not None and family not in results:
            results[family] = _fit(args, log, family).backtest(labels)
    return fitted.table(), results


def _in_words(found: LocateResult, bounded: bool) -> list[str | pd.DataFrame]:
    shown: list[str | pd.DataFrame] = [escape_controls(found.answer)]
    if len(found.suspects):
        shown += [found.suspects.head(_MOST_SHOWN), CAUTION]
    elif not bounded:
        shown.append("If the trouble may have begun later, give --until, or run backtest.")
    return [*shown, escape_controls(found.others)]


def _add_fit(sub: ArgumentParser, needs_ratio: bool) -> None:
    sub.add_argument(
        "--baseline-rows", type=int, required=True, metavar="N", help="fit on the first N rows"
    )
    ratio = "abnormal mean over normal mean" + " (default: any change)" * (not needs_ratio)
    sub.add_argument("--ratio", type=float, required=needs_ratio, metavar="R", help=ratio)
    sub.add_argument(
        "--family", default="auto", metavar="F", help=f"{', '.join(FAMILY_CHOICES)} (default: auto)"
    )
    add_settings(sub)
    _add_log(sub)


def _add_log(sub: ArgumentParser) -> None:
    sub.add_argument("file", metavar="LOG", help="CSV, TSV or xlsx; wide or long")
    sub.add_argument("--alpha", type=float, default=0.01, help="false-alarm limit (default: 0.01)")
    sub.add_argument("--beta", type=float, default=0.01, help="miss limit (default: 0.01)")
    add_reading(sub)


def _label_options(args: Namespace) -> core.ReadOptions:
    """Without those that describe the shape of the log's own file."""
    own = ["sheet", "header_line", "skip_lines", "columns", "name_columns"]
    unset: dict[str, Any] = dict.fromkeys(own + ["time_column"] * bool(args.count_every))
    return replace(options_of(args), **unset)


def _given(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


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
