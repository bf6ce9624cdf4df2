"""Locating and watching among many columns, against the time that reading them takes."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from anomaly_core import backtest, locate, read_log
from benchmarks.measure import Row, in_turns, ratio_row

_COLUMNS, _ROWS, _SINCE = 1_000, 10_000, 9_001


def thousand_columns() -> Iterator[Row]:
    counts = np.random.default_rng(0).negative_binomial(8, 0.1, (_ROWS, _COLUMNS))
    counts[_SINCE - 1 :, 700] *= 5
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wide.csv")
        pd.DataFrame(counts).add_prefix("host-").to_csv(path, index=False)
        search = partial(locate, read_log(path), since=_SINCE)
        searches = {"1,000 probes": search, "30 probes": partial(search, probes=30)}
        reading, *times = in_turns(partial(read_log, path), *searches.values(), rounds=3)
    for (probes, work), time in zip(searches.items(), times, strict=True):
        yield Row(
            f"Locate among 1,000 columns of 10,000 rows with {probes}, against reading them",
            f"{time:.1f} s / {reading:.1f} s = {time / reading:.1f}",
            "at most 2, and the culprit first",
            time <= 2 * reading and work().suspects["name"][0] == "host-700",
        )


def watch() -> Iterator[Row]:
    counts = np.random.default_rng(0).negative_binomial(2, 0.04, (20_000, 100))
    file = pd.DataFrame(counts).add_prefix("host-").to_csv(index=False).encode()
    watching = partial(backtest, read_log(file), baseline_rows=6_000)
    ours, theirs = in_turns(watching, partial(read_log, file))
    yield ratio_row("Watching 20,000 rows of 100 columns, against reading them", ours, theirs, 5)
