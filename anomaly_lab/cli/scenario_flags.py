"""The flags that name a scenario and change its settings, and the scenario that they give."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import anomaly_core as core
from anomaly_core.model import ERROR_PRICES, MODELS, PRESETS, SAMPLE_SIZES, SETTINGS, STOPS
from anomaly_core.policies import POLICIES
from anomaly_core.sequential import TESTS
from anomaly_core.storage import from_dict, to_dict
from anomaly_lab.cli.reading_flags import add_reading, notify, options_of

_COMPONENT_FLAGS = (*ERROR_PRICES, "max_samples")


def add_scenario(parser: ArgumentParser) -> None:
    """Add the scenario's file or preset, and every flag that changes the scenario."""
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "file", nargs="?", metavar="SCENARIO", help="a scenario file, or a component table"
    )
    source.add_argument("--preset", metavar="NAME", help=f"instead of a file: {', '.join(PRESETS)}")
    add_settings(parser)
    group = parser.add_argument_group("prices and the cap, which replace the file's own")
    for name, meaning in {
        "--false-alarm-cost": "the cost of one false alarm, for every component",
        "--miss-cost": "the cost of one miss, for every component",
        "--reading-cost": "the cost of one reading",
        "--probe-cost": "the cost of one probe for one search",
    }.items():
        group.add_argument(name, type=float, metavar="PRICE", help=meaning)
    group.add_argument(
        "--max-samples", type=int, metavar="N", help="the most readings that any test may take"
    )
    add_reading(parser)


def add_policy(parser: ArgumentParser, default: str = "index") -> None:
    """Add the flags that choose one policy."""
    names = f"{', '.join(POLICIES)} (default: {default})"
    parser.add_argument("--policy", default=default, metavar="NAME", help=names)
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="the seed of the random policy"
    )


def add_settings(parser: ArgumentParser) -> None:
    """Add the flags for the model, the probes and the test."""
    group = parser.add_argument_group("scenario settings, which replace the file's own")
    group.add_argument("--model", choices=MODELS, help="exclusive: exactly one is abnormal")
    group.add_argument(
        "--stop", choices=STOPS, help="found: end at the culprit (exclusive model only)"
    )
    group.add_argument("--probes", type=int, metavar="M", help="components probed at once")
    group.add_argument("--test", choices=TESTS, help="the sequential test on each component")
    rules = dict.fromkeys(rule for test in TESTS.values() for rule in test.boundary_rules)
    group.add_argument("--boundaries", choices=rules, help="how the test's boundaries are set")
    group.add_argument(
        "--observation-cost", type=float, metavar="C", help="sets the boundaries lai and schwarz"
    )
    group.add_argument("--sample-sizes", choices=SAMPLE_SIZES, help="which E[N] the index uses")
    group.add_argument(
        "--switch-delay", type=int, metavar="STEPS", help="steps lost when a probe switches"
    )


def settings_of(args: Namespace) -> dict[str, Any]:
    """Return the scenario settings that were given as flags."""
    return _given(args, SETTINGS)


def scenario_of(args: Namespace) -> core.Scenario:
    """Load the file or the preset, apply the flags, and print any notices about it."""
    if args.file is None:
        scenario = from_dict(to_dict(core.preset(args.preset)), **settings_of(args))
    else:
        scenario = core.load_scenario(args.file, options_of(args), **settings_of(args))
    notify(args.file, scenario.notices)
    if fields := _given(args, _COMPONENT_FLAGS):
        scenario = replace(scenario, components=[replace(c, **fields) for c in scenario.components])
    return scenario


def _given(args: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}
