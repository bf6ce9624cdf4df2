"""The command line's parser. It imports only the command that is called, so `--help` is quick."""

from argparse import ArgumentParser
from collections.abc import Collection
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version

# name → (module, what it does). The module has `NAME(args)` and `NAME_flags(parser)`.
COMMANDS = {
    "plan": ("scenario_commands", "find the order of the tests and its expected cost"),
    "simulate": ("scenario_commands", "compare policies on the same simulated runs"),
    "optimize": ("optimize_command", "find the design with the least total cost"),
    "curve": ("scenario_commands", "show how a test's verdict and length depend on the true mean"),
    "search": ("live_search", "search a live system, with readings typed in or probed"),
    "locate": ("log_commands", "find which component of a log broke, given when trouble began"),
    "replay": ("log_commands", "run one search over a recorded log"),
    "backtest": ("log_commands", "watch every component of a log, and list the alarms"),
}


def flag(field: str) -> str:
    """Return the flag for a field, such as `--switch-delay` for `switch_delay`."""
    return "--" + field.replace("_", "-")


def parser(words: Collection[str]) -> ArgumentParser:
    """Build the parser. It has the flags of only those commands that are named in `words`."""
    top = ArgumentParser(
        prog="anomaly-lab",
        description="Which component to test first. With no command, starts the dashboard.",
        allow_abbrev=False,  # an abbreviation that works today would break on the next new flag
    )
    top.add_argument("--version", action="version", version=_version())
    top.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    top.add_argument("--host", metavar="ADDRESS", help="where to listen (default: 127.0.0.1)")
    group = top.add_subparsers(dest="command", metavar="COMMAND")
    for name, (module, about) in COMMANDS.items():
        sub = group.add_parser(name, help=about, description=about, allow_abbrev=False)
        if name in words:
            commands = import_module(f"anomaly_lab.cli.{module}")
            sub.set_defaults(run=getattr(commands, name))
            sub.add_argument("--json", action="store_true", help="print one JSON object")
            getattr(commands, f"{name}_flags")(sub)
    return top


def _version() -> str:
    try:
        return f"anomaly-lab {version('anomaly-lab')}"
    except PackageNotFoundError:
        return "anomaly-lab (not installed)"
