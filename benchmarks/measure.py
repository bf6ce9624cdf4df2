"""What every benchmark shares: a row of results, and ways to time work and to weigh it."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from typing import Any, NamedTuple

import psutil

from anomaly_core.policies.setup import forget_solved_tests


class Row(NamedTuple):
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def ratio_row(work: str, ours: float, theirs: float, most: float | None = None) -> Row:
    """Report the ratio of two times in seconds, and whether it is at most `most`."""
    times = [f"{t:.2f} s" if theirs >= 0.5 else f"{t * 1e3:,.0f} ms" for t in (ours, theirs)]
    measured = f"{' / '.join(times)} = {ours / theirs:.2f}"
    return (
        Row(work, measured, f"at most {most:g}", ours <= most * theirs)
        if most
        else Row(work, measured)
    )


def seconds(work: Callable[[], object]) -> float:
    """Time one call, after clearing the cache of solved tests."""
    forget_solved_tests()
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turns(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """Return the median time of each call. They take turns, so a busy moment affects all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def megabytes(pid: int | None = None) -> float:
    return float(psutil.Process(pid).memory_info().rss) / 1e6


def peak_megabytes(work: Callable[..., object], *args: Any) -> float:
    """Run the call in a new process, and return how far its resident memory rises above idle."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_rise, work, *args).result()


def _rise(work: Callable[..., object], *args: Any) -> float:
    idle = peak = megabytes()
    (worker := threading.Thread(target=work, args=args)).start()
    while worker.is_alive():
        peak = max(peak, megabytes())
        time.sleep(0.001)
    return peak - idle
