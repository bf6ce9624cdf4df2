"""Refusing long work soon after it starts, from how fast its first part went."""

import time
from collections.abc import Callable

from anomaly_core.common.errors import LimitError
from anomaly_core.common.limits import ANSWER_SECONDS, MAX_PLAN_SECONDS
from anomaly_core.common.type_aliases import Progress

_TRIAL = 2.0  # seconds of work from which the rest is projected


def with_time_limit(
    progress: Progress,
    work: str,
    tests: int,
    clock: Callable[[], float] = time.thread_time,
) -> Progress:
    """Wrap `progress` so that it raises `LimitError` if the work is projected to take too long.

    The limit grows with the number of `tests`. Work that passes the early projection is stopped
    only at the outer limit, since a late refusal wastes the user's wait.
    """
    limit = min(ANSWER_SECONDS * max(1, tests / 1_000), MAX_PLAN_SECONDS)

    def judge(seconds: float) -> None:
        nonlocal limit
        if seconds > limit:
            raise LimitError(
                f"{work} would take about {seconds:,.0f} s, and the limit is {limit:.0f} s. "
                "Use fewer distinct components, the SPRT with Wald's boundaries, or a larger gap "
                "between theta0 and theta1."
            )
        limit = MAX_PLAN_SECONDS

    return with_time_projection(progress, judge, _TRIAL, clock)


def with_time_projection(
    progress: Progress,
    judge: Callable[[float], None],
    trial: float,
    clock: Callable[[], float] = time.thread_time,
) -> Progress:
    """Wrap `progress` so that, after `trial` seconds, it passes the projected total time to
    `judge`.

    Only this thread's CPU time counts, so other users' work does not affect the projection.
    """
    started = clock()

    def report(share: float) -> None:
        progress(share)
        if (spent := clock() - started) >= trial and 0 < share < 1:
            judge(spent / share)

    return report


def partial_progress(progress: Progress, start: float, size: float) -> Progress:
    """Return a progress callback for one part of the work, which begins at the share `start`."""
    return lambda share: progress(start + size * share)


def interleaved_order(count: int) -> list[int]:
    """Return 0 … count − 1 in an order whose first entries are spread evenly over the range.

    Tables are often sorted, so their first rows alone would give a poor projection of the time.
    """
    return sorted(range(count), key=lambda k: k * 0.6180339887 % 1)
