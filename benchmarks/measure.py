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
    """Of two times in seconds."""
    times = [f"{t:.2f} s" if theirs >= 0.5 else f"{t * 1e3:,.0f} ms" for t in (ours, theirs)]
    measured = f"{' / '.join(times)} = {ours / theirs:.2f}"
    return (
        Row(work, measured, f"at most {most:g}", ours <= most * theirs)
        if most
        else Row(work, measured)
    )


def seconds(work: Callable[[], object]) -> float:
    """With no test kept from an earlier call."""
    forget_solved_tests()
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turns(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The median time of each. They take turns, so a busy moment weighs on all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def megabytes(pid: int | None = None) -> float:
    return float(psutil.Process(pid).memory_info().rss) / 1e6


def peak_megabytes(work: Callable[..., object], *args: Any) -> float:
    """How far resident memory rises above idle, in a new process that does only this."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_rise, work, *args).result()


def _rise(work: Callable[..., object], *args: Any) -> float:
    idle = peak = megabytes()
    (worker := threading.Thread(target=work, args=args)).start()
    while worker.is_alive():
        peak = max(peak, megabytes())
        time.sleep(0.001)
    return peak - idle
