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
    """`progress`, which now raises `LimitError` if `work` on so many `tests` is too slow.

    Work that passed its trial is cut off only at the outer limit, since a late refusal wastes
    the wait.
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
    """`progress`, which after `trial` seconds also tells `judge` how long the whole would take.

    The clock counts this thread alone, so other users' work does not weigh in.
    """
    started = clock()

    def report(share: float) -> None:
        progress(share)
        if (spent := clock() - started) >= trial and 0 < share < 1:
            judge(spent / share)

    return report


def partial_progress(progress: Progress, start: float, size: float) -> Progress:
    """The `Progress` of a part of the work, which covers the shares from `start` on."""
    return lambda share: progress(start + size * share)


def interleaved_order(count: int) -> list[int]:
    """0 … count − 1 in an order whose first part is a fair sample, as tables are often sorted."""
    return sorted(range(count), key=lambda k: k * 0.6180339887 % 1)
