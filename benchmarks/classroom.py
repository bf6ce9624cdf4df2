"""Many users on one server: a class, a lecture hall, and one user with heavy work."""

import asyncio
import random
from collections.abc import Awaitable, Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice
from statistics import median, quantiles

import numpy as np
import pandas as pd

from anomaly_core import Scenario, preset, vary
from anomaly_core.model import figure_1
from benchmarks import rig
from benchmarks.client import User, visiting
from benchmarks.measure import Row, megabytes, ratio_row

_CLASS, _HALL, _NEIGHBOURS = 30, 100, 6
_MOVES, _LESSONS = 12, 3
_PAUSE = (2, 8)  # seconds between an answer and the next move
_PAGES = ("", "live_run", "compare_policies")
_HEAVY_ANSWERS = 2

_HeavyWork = Callable[[str, int], Awaitable[None]]


def thirty_users() -> Iterator[Row]:
    """Time three lessons of 30 new users, ten on each page, who each move a slider 12 times."""
    with rig.serving() as server:
        alone = [
            asyncio.run(_attend(server.url, seat, _own(seat), pause=(0, 0)))
            for seat in range(900, 903)
        ]
        users, memory = _lessons(server, _CLASS, _own, _MOVES)
        for name, figure in (("median", median), ("95th percentile", _percentile_95)):
            work = f"30 users, {name} wait for an answer, against one user"
            most = None if figure is median else 2.5
            yield ratio_row(work, figure(_waits(users)), figure(_waits(alone)), most)
        ours, theirs = ([t for user in side for t in user.full_waits] for side in (users, alone))
        work = "30 users, 95th percentile wait until the page is complete, against one user"
        yield ratio_row(work, _percentile_95(ours), _percentile_95(theirs))
        yield from _soundness(server, "30 users", users, memory)


def lecture_hall() -> Iterator[Row]:
    """A hundred users open one link at the same moment, and each moves a slider six times."""
    with rig.serving() as server:
        users, memory = _lessons(
            server, _HALL, lambda seat: preset("shop"), _MOVES // 2, pages=("",)
        )
        waits = _waits(users)
        measured = f"median {median(waits):.2f} s, 95th percentile {_percentile_95(waits):.2f} s"
        yield Row("100 users on one link, wait for an answer", measured)
        yield from _soundness(server, "100 users", users, memory)


def neighbours() -> Iterator[Row]:
    """Six users move sliders, first alone, and then beside one who keeps asking for heavy work.

    The six go on until at least two heavy answers have been given, so that their waits cover every
    stage of that work.
    """
    seats = count()

    async def beside(url: str, heavy: _HeavyWork | None) -> tuple[float, int]:
        users, answers = list[User](), 0

        async def again_and_again(work: _HeavyWork) -> None:
            nonlocal answers
            for turn in count():
                await work(url, turn)
                answers += 1

        load = asyncio.create_task(again_and_again(heavy)) if heavy else None
        while not users or (load and answers < _HEAVY_ANSWERS):
            chosen = islice(seats, _NEIGHBOURS)
            users += await asyncio.gather(*(_attend(url, k, _own(k), pause=(1, 4)) for k in chosen))
            if load and load.done():
                load.result()  # raises the fault that ended it
        if load:
            load.cancel()
        return median(_waits(users)), answers

    with rig.serving(env={"STREAMLIT_SERVER_ENABLE_XSRF_PROTECTION": "false"}) as server:
        usual, _ = asyncio.run(beside(server.url, None))
        for name, heavy in (("a heavy sweep", _sweep), ("a large log", partial(_upload, _log()))):
            wait, answers = asyncio.run(beside(server.url, heavy))
            work = f"Others' median wait beside {name}, against their usual one"
            row = ratio_row(work, wait, usual, 2)
            yield row._replace(measured=f"{row.measured}; heavy answers given: {answers}")


async def _sweep(url: str, turn: int) -> None:
    scenario = vary(figure_1(200), "rates", (10, 200 + turn))
    async with visiting(url, "what_if", scenario, {"tab": "sweep", "sweep": "ratio"}) as user:
        assert not user.faults, user.faults


async def _upload(log: bytes, url: str, turn: int) -> None:
    async with visiting(url, "your_data", preset("shop"), {"tab": "backtest"}) as user:
        await user.upload(f"t{turn}".encode() + log)  # so that no earlier result serves
        assert not user.faults, user.faults
        assert b"alarm" in user.received and b"host-1" in user.received, "the log was not watched"


def _log() -> bytes:
    """Four million bursty counts in 200 columns."""
    counts = np.random.default_rng(0).negative_binomial(2, 0.04, (20_000, 200))
    return pd.DataFrame(counts).add_prefix("host-").to_csv(index=False).encode()


def _own(seat: int) -> Scenario:
    """Components with names and rates of this user's own, so that no work is shared."""
    scenario = vary(figure_1(20), "rates", (10, 100 + seat % 100))
    parts = [replace(c, name=f"pupil{seat}-{k}") for k, c in enumerate(scenario.components)]
    return Scenario(components=parts)


async def _attend(
    url: str,
    seat: int,
    scenario: Scenario,
    moves: int = _MOVES,
    pause: tuple[float, float] = _PAUSE,
    pages: tuple[str, ...] = _PAGES,
) -> User:
    rng = random.Random(seat)
    async with visiting(url, pages[seat % len(pages)], scenario) as user:
        for _ in range(moves):
            await asyncio.sleep(rng.uniform(*pause))
            await user.move(rng)
    return user


def _lessons(
    server: rig.Server,
    size: int,
    scenario: Callable[[int], Scenario],
    moves: int,
    pages: tuple[str, ...] = _PAGES,
) -> tuple[list[User], list[float]]:
    """Run three lessons. Return all their users, and the server's memory after each lesson."""

    async def lesson(seats: range) -> list[User]:
        attending = (_attend(server.url, k, scenario(k), moves, pages=pages) for k in seats)
        return await asyncio.gather(*attending)

    users, memory = [], []
    for first in range(0, _LESSONS * size, size):
        users += asyncio.run(lesson(range(first, first + size)))
        memory.append(megabytes(server.pid))
    return users, memory


def _soundness(
    server: rig.Server, who: str, users: list[User], memory: list[float]
) -> Iterator[Row]:
    faults = [fault for user in users for fault in user.faults]
    faults += [line for line in server.log.read_text().splitlines() if "Traceback" in line]
    found = f"{len(faults)} in {sum(len(user.full_waits) for user in users):,} moves" + "".join(
        f"; {f}" for f in faults[:1]
    )
    yield Row(f"{who}, errors or another user's state", found, "none", not faults)
    yield Row(
        f"{who}, the server's memory after each of three lessons",
        f"{', '.join(f'{size:.0f}' for size in memory)} MB",
        "bounded: the last adds under 10%",
        memory[-1] < 1.1 * memory[-2],
    )


def _waits(users: Iterable[User]) -> list[float]:
    return [wait for user in users for wait in user.waits]


def _percentile_95(waits: list[float]) -> float:
    return quantiles(waits, n=20)[-1]
