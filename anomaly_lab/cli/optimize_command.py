"""The `optimize` command: the design with the least total cost."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pandas as pd

import anomaly_core as core
from anomaly_core.common import (
    format_number,
    format_percent,
    format_to_margin,
)
from anomaly_core.storage import to_dict
from anomaly_lab.cli.output import Output, escape_controls
from anomaly_lab.cli.progress_line import progress_line
from anomaly_lab.cli.reading_flags import about
from anomaly_lab.cli.scenario_flags import add_scenario, scenario_of

_JSON_FIELDS = (
    *("order", "total_cost", "present_total_cost", "cost_saved", "saving", "margin", "method"),
    *("optimal", "common_alpha", "common_beta", "common_total_cost", "explanation"),
    *("components", "probe_counts"),
)


def optimize_flags(parser: ArgumentParser) -> None:
    """Add the command's flags."""
    add_scenario(parser)
    parser.add_argument("--output", metavar="FILE", help="write the design as a scenario file")
    parser.add_argument(
        "--policy",
        choices=["index", "switching"],
        default="index",
        help="the policy that the design is made for (default: index)",
    )


def optimize(args: Namespace) -> Output:
    """Find the best design, and write it to a file if one is named."""
    if args.output is not None and not Path(args.output).parent.is_dir():
        raise core.InputError(f"{args.output} cannot be written: its folder does not exist.")
    with about(args.file), progress_line("Searching") as progress:
        best = core.optimize(scenario_of(args), policy=args.policy, progress=progress)
    blocks: list[str | pd.DataFrame] = [
        "\n".join(map(escape_controls, best.explanation)),
        best.components.drop(columns="present_samples"),
    ]
    if len(best.probe_counts) > 1:
        blocks.append(best.probe_counts)
    blocks.append(_summary(best))
    if args.output is not None:
        _save(best.scenario, args.output)
        blocks.append(f"The design is saved in {escape_controls(args.output)}.")
    data = {name: getattr(best, name) for name in _JSON_FIELDS}
    return Output(
        data | {"probes": best.scenario.probes, "scenario": to_dict(best.scenario)}, blocks
    )


def _summary(best: core.Optimum) -> str:
    total = format_to_margin(best.total_cost, best.margin)
    if best.margin:
        total += f" ± {format_to_margin(best.margin, best.margin)}"
    quality = "within 1% of the optimum" if best.optimal else "the best found"
    return (
        f"Total cost now:   {format_number(best.present_total_cost, 4)}\n"
        f"With this design: {total} ({best.method}; {quality})\n"
        f"Saving:           {format_number(best.cost_saved, 4)} ({format_percent(best.saving)})\n"
        f"Best common pair: {format_number(best.common_total_cost, 4)}, with "
        f"alpha = {best.common_alpha:g} and beta = {best.common_beta:g} for all components"
    )


def _save(scenario: core.Scenario, path: str) -> None:
    try:
        core.save_scenario(scenario, path)
    except OSError as error:
        raise core.InputError(f"{path} cannot be written: {error.strerror}.") from None
