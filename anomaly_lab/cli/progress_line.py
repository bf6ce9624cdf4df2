"""Showing the progress of a long command at a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from anomaly_core.common import Progress, no_progress


@contextmanager
def progress_line(activity: str) -> Iterator[Progress]:
    """Show a percentage on one line of a terminal, and clear that line at the end."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    shown = ""

    def show(share: float) -> None:
        nonlocal shown
        if (line := f"{activity}: {share:.0%} (Ctrl+C stops)") != shown:
            print(shown := line, end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(" " * len(shown), end="\r", file=sys.stderr, flush=True)
