"""The `anomaly-lab` command."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from anomaly_lab.cli.arguments import flag, parser
from anomaly_lab.cli.server import serve


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, or start the dashboard. Return the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name must not crash an ASCII terminal
    words = sys.argv[1:] if argv is None else argv
    try:
        args = parser(words).parse_args(words)
        return serve(args.host, args.port) if args.command is None else _run(args)
    except BrokenPipeError:  # a program such as `head` has stopped reading our output
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130


def _run(args: Namespace) -> int:
    # Imported here, so that `--help` loads neither NumPy nor pandas.
    from anomaly_core import InputError
    from anomaly_lab.cli.output import print_notice, print_result

    try:
        output = args.run(args)
    except InputError as error:
        advice = f" Use {flag(error.option)}." if error.option else ""
        print_notice(f"anomaly-lab: {error}{advice}")
        return 2
    print_result(output, args.json)
    return int(output.status)
