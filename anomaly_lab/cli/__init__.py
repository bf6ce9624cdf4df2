"""The `anomaly-lab` command."""

import io
import os
import sys
from collections.abc import Sequence

from anomaly_core import InputError
from anomaly_lab.cli.arguments import flag, parser
from anomaly_lab.cli.output import complain, emit
from anomaly_lab.cli.server import serve


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name must not crash an ASCII terminal
    args = parser().parse_args(argv)
    try:
        if args.command is None:
            serve(args.host, args.port)
        else:
            emit(args.run(args), args.json)
    except InputError as error:
        complain(f"anomaly-lab: {error}" + (f" Use {flag(error.option)}." if error.option else ""))
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
