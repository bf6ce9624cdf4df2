"""The commands' names and flags."""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import fields
from importlib.metadata import PackageNotFoundError, version

from anomaly_core import ReadOptions
from anomaly_core.logs import FAMILY_CHOICES
from anomaly_core.model import MODELS, SAMPLE_SIZES
from anomaly_core.policies import POLICIES
from anomaly_core.sequential import TESTS
from anomaly_lab.cli import commands


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="anomaly-lab",
        description="Which component to test first. With no command, starts the dashboard.",
        allow_abbrev=False,  # an abbreviation that works today would break on the next new flag
    )
    top.add_argument("--version", action="version", version=_version())
    top.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    top.add_argument("--host", metavar="ADDRESS", help="where to listen (default: 127.0.0.1)")
    group = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(run: Callable[..., object], add_input: Callable[..., None]) -> ArgumentParser:
        about = run.__doc__
        sub = group.add_parser(run.__name__, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(run=run)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        add_input(sub)
        _add_settings(sub)
        _add_reading(sub)
        return sub

    command(commands.plan, _add_scenario)

    sub = command(commands.simulate, _add_scenario)
    sub.add_argument("--runs", type=int, default=10_000, metavar="N", help="default: 10000")
    sub.add_argument("--seed", type=int, default=0, metavar="S", help="default: 0")
    sub.add_argument(
        "--policy",
        action="append",
        metavar="NAME",
        help=f"may be repeated: {', '.join(POLICIES)} (default: index and random)",
    )

    sub = command(commands.curve, _add_scenario)
    sub.add_argument(
        "--theta",
        action="append",
        type=float,
        metavar="X",
        help="a true mean; may be repeated (default: a grid across both hypotheses)",
    )
    sub.add_argument("--component", metavar="NAME", help="default: the first")

    sub = command(commands.replay, _add_log)
    sub.add_argument("--start-row", type=int, metavar="N", help="default: after the baseline")

    sub = command(commands.backtest, _add_log)
    sub.add_argument("--labels", metavar="FILE", help="like the log, with 1 for an anomaly")
    return top


def _add_scenario(sub: ArgumentParser) -> None:
    sub.add_argument("file", metavar="SCENARIO", help="a scenario file, or a component table")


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


def _add_settings(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("scenario settings, which replace the file's own")
    group.add_argument("--model", choices=MODELS)
    group.add_argument("--probes", type=int, metavar="M", help="components probed at once")
    group.add_argument("--test", choices=TESTS)
    rules = dict.fromkeys(rule for test in TESTS.values() for rule in test.boundary_rules)
    group.add_argument("--boundaries", choices=rules)
    group.add_argument("--observation-cost", type=float, metavar="C", help="for lai and schwarz")
    group.add_argument("--sample-sizes", choices=SAMPLE_SIZES, help="the E[N] in the index")
    group.add_argument("--switch-delay", type=int, metavar="STEPS", help="for the policy switching")


def _add_reading(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("reading a table, where detection cannot tell")
    for option in fields(ReadOptions):
        choices = option.metadata.get("choices")
        group.add_argument(flag(option.name), help=option.metadata["help"], choices=choices)


def _version() -> str:
    try:
        return f"anomaly-lab {version('anomaly-lab')}"
    except PackageNotFoundError:
        return "anomaly-lab (not installed)"
