"""How often `locate` and the NSigma ranking name the culprit in the public incidents.

The cases are not distributed. ANOMALY_LAB_DATA must name a folder with `tables/cases.csv`, as
docs/real-logs.md describes.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from anomaly_core import locate, read_log
from anomaly_core.common import Array
from benchmarks.measure import Row


def accuracy() -> Iterator[Row]:
    """Count the incidents in which each method ranks the culprit first, and in the top three."""
    folder = Path(os.environ.get("ANOMALY_LAB_DATA", ""), "tables")
    if not folder.is_dir():
        yield Row("Root causes", "skipped: set ANOMALY_LAB_DATA")
        return
    cases = scored_cases(folder)
    for kind, methods in (
        ("service", ("locate", "few_probes", "nsigma")),
        ("server", ("locate", "nsigma")),
    ):
        own = cases[cases["kind"] == kind]
        for method in methods:
            first, top = ((own[method] <= place).sum() for place in (1, 3))
            yield Row(f"{len(own)} {kind} incidents, {method}", f"first {first}; top three {top}")
        yield Row(f"{len(own)} {kind} incidents, someone accused", f"{own['accused'].sum()}")
    quiet = cases[cases["kind"] == "quiet"]
    yield Row(f"{len(quiet)} quiet cases, someone accused", f"{quiet['accused'].sum()}")


def quiet_tables() -> Iterator[Row]:
    """Count the simulated tables with no incident in which `locate` accuses a column."""
    for (kind, draw), baseline in product(_QUIET_SERIES.items(), (100, 1_000)):
        rng, short, long = np.random.default_rng(0), 0, 0
        for _ in range(100):
            log = read_log(pd.DataFrame(draw(rng, (baseline + 70, 20))).add_prefix("c"))
            short += len(locate(log, since=baseline + 1, until=baseline + 6).suspects) > 0
            long += len(locate(log, since=baseline + 1).suspects) > 0
        work = f"100 quiet tables, {kind}, after {baseline:,} baseline rows"
        yield Row(work, f"accused in 6 rows: {short}; with no `until`: {long}")


def _autoregression(rng: np.random.Generator, shape: tuple[int, int], correlation: float) -> Array:
    """Draw stationary AR(1) columns with unit variance."""
    noise = rng.normal(size=shape)
    noise[1:] *= np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], noise, axis=0)


def _daily_cycle(rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    phases = np.arange(shape[0])[:, None] / 288 + rng.random(shape[1])
    return rng.normal(100 + 30 * np.sin(2 * np.pi * phases), 5)


_QUIET_SERIES: dict[str, Callable[[np.random.Generator, tuple[int, int]], Array]] = {
    "independent Poisson": lambda rng, shape: rng.poisson(5, shape),
    "independent Student's t₂": lambda rng, shape: 100 + 10 * rng.standard_t(2, shape),
    "AR(1) at 0.9": lambda rng, shape: 100 + 10 * _autoregression(rng, shape, 0.9),
    "AR(1) at 0.99": lambda rng, shape: 100 + 10 * _autoregression(rng, shape, 0.99),
    "bursty counts": lambda rng, shape: rng.poisson(20 * np.exp(_autoregression(rng, shape, 0.9))),
    "a cycle of 288 rows": _daily_cycle,
}


def scored_cases(folder: Path) -> pd.DataFrame:
    """Return each case's `kind`, whether anyone was `accused`, and the culprit's places."""
    log_of = cache(lambda file: read_log(folder / file))
    rows = []
    for case in pd.read_csv(folder / "cases.csv").itertuples():
        log, baseline = log_of(case.file), (case.baseline_first, case.baseline_last)
        question = {"since": case.since, "until": case.until, "baseline_rows": baseline}
        found = locate(log, **question)
        kind = {"quiet": "quiet", "incident": "server"}.get(case.kind, "service")
        rankings = {}
        if kind != "quiet":
            usual, during = (
                log.values.loc[slice(*baseline)],
                log.values.loc[case.since : case.until],
            )
            rankings = {"locate": found.ranking["name"], "nsigma": nsigma(usual, during)}
        if kind == "service":
            tenth = round(len(log.values.columns) / 10)
            rankings["few_probes"] = locate(log, probes=tenth, **question).ranking["name"]
        places = {method: _place(names, case.culprits) for method, names in rankings.items()}
        rows.append({"kind": kind, "accused": len(found.suspects) > 0, **places})
    return pd.DataFrame(rows)


def nsigma(usual: pd.DataFrame, during: pd.DataFrame) -> list[str]:
    """Rank the columns by their highest reading, in standard deviations above the usual mean."""
    scores = (during.max() - usual.mean()) / usual.std().where(usual.nunique() > 1)
    return scores.sort_values(ascending=False, kind="stable").index.tolist()


def _place(names: Sequence[str], culprits: str) -> float:
    services = dict.fromkeys(name.rsplit("/", 1)[0] for name in names)
    places = (place for place, name in enumerate(services, 1) if name in culprits.split(";"))
    return next(places, float("inf"))
