"""What the commands read, and the flags that say how."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

import anomaly_core as core
from anomaly_core.model import MODELS, PRESETS, SAMPLE_SIZES, SETTINGS
from anomaly_core.policies import POLICIES
from anomaly_core.sequential import TESTS
from anomaly_core.storage import from_dict, to_dict
from anomaly_lab.cli.arguments import flag
from anomaly_lab.cli.output import complain


def add_scenario(sub: ArgumentParser) -> None:
    either = sub.add_mutually_exclusive_group(required=True)
    either.add_argument(
        "file", nargs="?", metavar="SCENARIO", help="a scenario file, or a component table"
    )
    either.add_argument("--preset", metavar="NAME", help=f"in its place: {', '.join(PRESETS)}")
    add_settings(sub)
    add_reading(sub)


def add_policy(sub: ArgumentParser, default: str = "index") -> None:
    names = f"{', '.join(POLICIES)} (default: {default})"
    sub.add_argument("--policy", default=default, metavar="NAME", help=names)
    sub.add_argument("--seed", type=int, default=0, metavar="S", help="for the policy random")


def add_settings(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("scenario settings, which replace the file's own")
    group.add_argument("--model", choices=MODELS)
    group.add_argument("--probes", type=int, metavar="M", help="components probed at once")
    group.add_argument("--test", choices=TESTS)
    rules = dict.fromkeys(rule for test in TESTS.values() for rule in test.boundary_rules)
    group.add_argument("--boundaries", choices=rules)
    group.add_argument("--observation-cost", type=float, metavar="C", help="for lai and schwarz")
    group.add_argument("--sample-sizes", choices=SAMPLE_SIZES, help="the E[N] in the index")
    group.add_argument("--switch-delay", type=int, metavar="STEPS", help="for the policy switching")


def add_reading(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("reading a table, where detection cannot tell")
    for option in fields(core.ReadOptions):
        choices = option.metadata.get("choices")
        group.add_argument(flag(option.name), help=option.metadata["help"], choices=choices)


@contextmanager
def about(path: str | None) -> Iterator[None]:
    """Puts the file's name, if there is one, before the message of an `InputError`."""
    try:
        yield
    except core.InputError as error:
        raise core.InputError(_from(path, str(error)), error.option) from None


def notify(path: str | None, notices: Iterable[str]) -> None:
    for notice in notices:
        complain(_from(path, notice))


def options_of(args: Namespace) -> core.ReadOptions:
    return core.ReadOptions(**{f.name: getattr(args, f.name) for f in fields(core.ReadOptions)})


def settings_of(args: Namespace) -> dict[str, Any]:
    return {name: value for name in SETTINGS if (value := getattr(args, name, None)) is not None}


def scenario_of(args: Namespace) -> core.Scenario:
    if args.file is None:
        scenario = from_dict(to_dict(core.preset(args.preset)), **settings_of(args))
    else:
        scenario = core.load_scenario(args.file, options_of(args), **settings_of(args))
    notify(args.file, scenario.notices)
    return scenario


def _from(path: str | None, message: str) -> str:
    return message if path is None else f"{path}: {message}"
