"""Reading and fitting a log: a million values, and how time and memory grow from there."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from anomaly_core import fit, read_log
from benchmarks.measure import Row, in_turns, peak_megabytes

_COLUMNS, _ROWS = 10, 100_000


def million() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        wide, long, book, larger = (Path(folder, n) for n in ("w.csv", "l.csv", "b.xlsx", "x.csv"))
        table = _bursty(_ROWS)
        table.to_csv(wide, index=False)
        table.melt("time").to_csv(long, index=False)
        table.to_excel(book, index=False)
        _bursty(4 * _ROWS).to_csv(larger, index=False)
        works = (partial(_load_and_fit, path) for path in (wide, long, book, larger))
        *times, fourfold = in_turns(*works, rounds=3)
        light, heavy = (peak_megabytes(_load_and_fit, path) for path in (wide, larger))
    for form, time in zip(("wide CSV", "long CSV", "xlsx"), times, strict=True):
        yield Row(f"Read and fit a million values, {form}", f"{time:.1f} s", "about 5 s", time < 6)
    yield Row(
        "Four million values against one, wide CSV",
        f"time {fourfold / times[0]:.1f}; memory {heavy:.0f} MB / {light:.0f} MB = "
        f"{heavy / light:.1f}",
        "linear: about 4 or less",
        fourfold < 5 * times[0] and heavy < 5 * light,
    )


def _bursty(rows: int) -> pd.DataFrame:
    """Return a log of overdispersed counts, so that every column needs the robust test."""
    counts = np.random.default_rng(0).negative_binomial(2, 0.1, (rows, _COLUMNS))
    table = pd.DataFrame(counts).add_prefix("host-")
    table.insert(0, "time", pd.date_range("2024-01-01", periods=rows, freq="min"))
    return table


def _load_and_fit(path: Path) -> None:
    log = read_log(path)
    fit(log, baseline_rows=len(log.values) * 3 // 10, ratio=3).table()
