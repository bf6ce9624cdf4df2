"""The commands that read a log: `locate`, `replay` and `backtest`."""

from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

import anomaly_core as core
from anomaly_core.common import Progress
from anomaly_core.logs import (
    CAUTION,
    DIRECTIONS,
    FAMILY_CHOICES,
    LEVEL_ONLY,
    Backtest,
    Fit,
    LocateResult,
)
from anomaly_core.reading import Log
from anomaly_lab.cli.output import CHARACTERISTIC_COLUMNS, Output, escape_controls
from anomaly_lab.cli.progress_line import progress_line
from anomaly_lab.cli.reading_flags import about, add_log_files, labels_of, log_name, log_of, notify
from anomaly_lab.cli.scenario_flags import add_policy, add_settings, settings_of

_MOST_RANKED = 10  # services or columns that `locate` prints in each list
_MOST_SHOWN = 40  # rows of a table; --json has them all


def locate_flags(sub: ArgumentParser) -> None:
    """Add the flags of `locate`."""
    when = "ROW_OR_TIME"
    sub.add_argument("--since", required=True, metavar=when, help="about when the trouble began")
    sub.add_argument(
        "--until", metavar=when, help="the last row to read (default: about 60 rows on)"
    )
    sub.add_argument(
        "--baseline-rows", type=int, metavar="N", help="the first N (default: all before --since)"
    )
    sub.add_argument("--probes", type=int, metavar="M", help="default: one for each component")
    sub.add_argument("--direction", choices=DIRECTIONS, default="both", help="default: both")
    sub.add_argument(
        "--min-change",
        type=float,
        metavar="SHARE",
        help="the smallest change that matters, as a share of the usual level, such as 0.2 "
        "(default: three standard deviations plus 6%% of the level)",
    )
    sub.add_argument(
        "--group",
        metavar="REGEX",
        help="finds the service in a column's name (default: as in web/cpu or web_cpu)",
    )
    add_policy(sub, "switching")
    sub.add_argument(
        "--probe-budget", action="store_true", help="also time the search with fewer probes"
    )
    _add_log(sub)


def locate(args: Namespace) -> Output:
    """Say which components changed during an incident, and which others stand out."""
    passed = ("since", "until", "baseline_rows", "probes", "direction", "policy", "seed")
    log = log_of(args)
    with about(log_name(args)):
        found = core.locate(log, **_given(args, *passed, "alpha", "beta", "min_change", "group"))
    notify(log_name(args), found.notices)
    data: dict[str, Any] = {
        "answer": found.answer,
        "suspects": found.suspects,
        "ranking": found.ranking,
        "groups": found.by_group(),
        "decisions": found.decisions,
        "unread": found.unread,
    }
    shown = _in_words(found, bounded=args.until is not None)
    if args.probe_budget and len(found.suspects):
        data["probe_budget"] = budget = found.probe_budget()
        shown += ["Rows until the first suspect's verdict, by policy (- if it was missed):", budget]
    return Output(data, shown)


def replay_flags(sub: ArgumentParser) -> None:
    """Add the flags of `replay`."""
    _add_fit(sub, needs_ratio=True)
    sub.add_argument("--start-row", type=int, metavar="N", help="default: after the baseline")
    add_policy(sub)


def replay(args: Namespace) -> Output:
    """Fit the log, and run one search on its recorded values."""
    log = log_of(args)
    with about(log_name(args)):
        fitted = _fit(args, log)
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
    """Add the flags of `backtest`."""
    _add_fit(sub, needs_ratio=False)
    sub.add_argument("--direction", choices=DIRECTIONS, help="with no --ratio (default: both)")
    sub.add_argument("--labels", metavar="FILE", help="like the log, with 1 for an anomaly")


def backtest(args: Namespace) -> Output:
    """Watch the whole log, and score the alarms if there are labels."""
    if args.stop == "found":
        raise core.InputError("--stop ends a search, but backtest watches every row; leave it out.")
    log = log_of(args)
    labels = labels_of(args, log) if args.labels else None
    with about(log_name(args)), progress_line("Watching") as progress:
        watch = _for_any_change if args.ratio is None else _for_the_ratio
        table, results = watch(args, log, labels, progress)
    result = results[args.family]
    notify(log_name(args), result.notices)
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
    args: Namespace, log: Log, labels: pd.DataFrame | None, progress: Progress
) -> tuple[pd.DataFrame, dict[str, Backtest]]:
    if args.family not in ("auto", "robust"):
        raise core.InputError(
            f"--family {args.family} needs --ratio; only the robust test does without one."
        )
    options = _given(args, "baseline_rows", "direction", "alpha", "beta")
    result = core.backtest(log, labels=labels, progress=progress, **options)
    means = log.values.iloc[: args.baseline_rows].mean()
    table = {"name": means.index, "family": "robust", "theta0": means.to_numpy(), "theta1": None}
    return pd.DataFrame(table), {args.family: result}


def _for_the_ratio(
    args: Namespace, log: Log, labels: pd.DataFrame | None, progress: Progress
) -> tuple[pd.DataFrame, dict[str, Backtest]]:
    if args.direction:
        raise core.InputError("--ratio sets the direction already; leave --direction out.")
    fitted = _fit(args, log)
    results = {args.family: fitted.backtest(labels, progress=progress)}
    for family in ("plain", "robust"):
        if labels is not None and family not in results:
            results[family] = _fit(args, log, family).backtest(labels, progress=progress)
    return fitted.table(), results


def _in_words(found: LocateResult, bounded: bool) -> list[str | pd.DataFrame]:
    shown: list[str | pd.DataFrame] = [escape_controls(found.answer)]
    groups = found.by_group().rename(columns={"group": "component", "metrics": "what"})
    changed = groups[groups["verdict"] == "abnormal"]
    unsure = groups[(groups["verdict"] == "undecided") & (groups["size"] > 0)]
    if len(changed):
        shown += [_heading("Changed", len(changed)), _ranked(changed), CAUTION]
    if len(unsure):
        shown += [_heading("Not sure, but these stand out most", len(unsure)), _ranked(unsure)]
    if changed.empty and not bounded:
        shown.append("If the trouble may have begun later, give --until, or run backtest.")
    return [*shown, escape_controls(found.others), LEVEL_ONLY]


def _heading(title: str, count: int) -> str:
    if count <= _MOST_RANKED:
        return f"{title}:"
    return f"{title} (the first {_MOST_RANKED} of {count:,}; --json has all):"


def _ranked(groups: pd.DataFrame) -> pd.DataFrame:
    return groups[["component", "size", "what"]].head(_MOST_RANKED).round({"size": 1})


def _add_fit(sub: ArgumentParser, needs_ratio: bool) -> None:
    sub.add_argument(
        "--baseline-rows", type=int, required=True, metavar="N", help="fit on the first N rows"
    )
    ratio = "the abnormal mean divided by the normal mean"
    if not needs_ratio:
        ratio += " (default: any change)"
    sub.add_argument("--ratio", type=float, required=needs_ratio, metavar="R", help=ratio)
    sub.add_argument(
        "--family", default="auto", metavar="F", help=f"{', '.join(FAMILY_CHOICES)} (default: auto)"
    )
    add_settings(sub)
    _add_log(sub)


def _add_log(sub: ArgumentParser) -> None:
    sub.add_argument("--alpha", type=float, default=0.01, help="false-alarm limit (default: 0.01)")
    sub.add_argument("--beta", type=float, default=0.01, help="miss limit (default: 0.01)")
    add_log_files(sub)


def _given(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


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
    notify(log_name(args), () if rival else fitted.notices)
    return fitted
