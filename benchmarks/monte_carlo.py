"""Simulation: against NumPy drawing as many observations, its memory, and on executors."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec

import numpy as np

from anomaly_core import plan, preset, simulate, sweep
from anomaly_core.model.presets import figure_1
from benchmarks.measure import Row, in_turns, peak_megabytes, ratio_row, seconds

SCENARIO, RUNS = figure_1(20), 1_000_000


def speed() -> Iterator[Row]:
    table, rng = plan(SCENARIO).table(), np.random.default_rng(0)
    draws = [
        (theta, round(RUNS * share * samples))
        for c, row in zip(SCENARIO.components, table.itertuples(), strict=True)
        for theta, share, samples in [
            (c.theta0, 1 - c.prior, row.expected_samples_normal),
            (c.theta1, c.prior, row.expected_samples_abnormal),
        ]
    ]

    def draw() -> None:
        for theta, size in draws:
            rng.poisson(theta, size)

    ours, theirs = in_turns(lambda: _index_order(RUNS), draw)
    millions = sum(size for _, size in draws) / 1e6
    work = f"A million runs, against drawing their {millions:.0f} million observations"
    yield ratio_row(work, ours, theirs, most=0.5)


def switching() -> Iterator[Row]:
    shop = preset("shop")
    works = (partial(simulate, shop, runs=100_000, policies=[p]) for p in ("switching", "index"))
    ours, theirs = in_turns(*works)
    work = "100,000 runs of the shop under switching, against the index order"
    yield ratio_row(work, ours, theirs, most=4)


def memory() -> Iterator[Row]:
    once, tenfold = (peak_megabytes(_index_order, runs) for runs in (RUNS, 10 * RUNS))
    yield Row("A million runs, memory above idle", f"{once:.0f} MB", "under 300 MB", once < 300)
    yield Row(
        "Ten million runs, memory against a million",
        f"{tenfold:.0f} MB / {once:.0f} MB = {tenfold / once:.2f}",
        "at most 1.1",
        tenfold <= 1.1 * once,
    )


def executors() -> Iterator[Row]:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield _on("a pool of two processes", pool)
    if not find_spec("distributed"):
        yield Row("On a Dask cluster", 'skipped: pip install ".[dask]"')
        return
    from distributed import Client, LocalCluster

    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(**local) as cluster, Client(cluster) as client:
        yield _on("a Dask cluster of two workers", client.get_executor(pure=False))


def _index_order(runs: int) -> None:
    simulate(SCENARIO, runs=runs, policies=["index"])


def _on(name: str, executor: Executor) -> Row:
    answers = []

    def work(where: Executor | None) -> None:
        costs = simulate(SCENARIO, runs=10 * RUNS, executor=where).table()
        points = sweep(SCENARIO, {"ratio": np.linspace(1.2, 3, 40)}, executor=where)
        answers.append(costs.to_dict() | points.to_dict())

    simulate(SCENARIO, runs=RUNS, executor=executor)  # the workers start
    alone, spread = seconds(lambda: work(None)), seconds(lambda: work(executor))
    same = answers[0] == answers[1]
    return Row(
        f"Ten million runs and a sweep: one core, against {name}",
        f"{alone:.1f} s / {spread:.1f} s = {alone / spread:.2f}; "
        f"{'the same' if same else 'different'} numbers",
        "the same numbers",
        same,
    )
