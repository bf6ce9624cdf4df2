"""Writes the files in this folder. Every log and label here is synthetic."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

import anomaly_core as lab
from anomaly_core.common import Array
from anomaly_core.storage import component_table

ROWS = 1_200
# Rows, from 1, in which a component's mean is tripled. Some begin right after a 30% baseline.
ATTACKS = {"web": [(361, 470), (900, 1_000)], "mail": [(700, 820)], "dns": [(361, 520)], "vpn": []}
MEANS = {"web": 40.0, "mail": 12.0, "dns": 25.0, "vpn": 4.0}
SERVICES = {
    **{"login": 45.0, "search": 120.0, "cart": 30.0, "checkout": 210.0},
    **{"images": 18.0, "payments": 160.0, "reviews": 65.0, "shipping": 90.0},
}


def labels() -> pd.DataFrame:
    marks = pd.DataFrame(
        0, pd.date_range("2025-03-03", periods=ROWS, freq="min", name="time"), list(MEANS)
    )
    for place, spans in enumerate(ATTACKS.values()):
        for first, last in spans:
            marks.iloc[first - 1 : last, place] = 1
    return marks


def bursts(rng: np.random.Generator, spread: float, memory: float) -> Array:
    """A log-normal factor with mean 1, which drifts as slowly as `memory` says."""
    noise = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=ROWS))
    return np.exp(spread * noise - spread**2 / 2)


def incident() -> tuple[pd.DataFrame, pd.DataFrame]:
    """A shop's response times in ms, and labels: payments slows down, and disturbs two more."""
    rng = np.random.default_rng(3)
    times = pd.date_range("2025-03-03 08:00", periods=360, freq="min", name="time")
    factors = pd.DataFrame(1.0, times, list(SERVICES))
    factors.loc["2025-03-03 13:20":"2025-03-03 13:44", "payments"] = 4.0
    factors.loc["2025-03-03 13:22":"2025-03-03 13:45", "checkout"] = 1.9
    factors.loc["2025-03-03 13:24":"2025-03-03 13:45", "shipping"] = 0.5  # fewer orders reach it
    noise = np.column_stack([bursts(rng, 0.11, 0.4)[: len(times)] for _ in SERVICES])
    return (factors * noise * pd.Series(SERVICES)).round(1), (factors != 1).astype(int)


def write(folder: Path) -> None:
    rng, marks = np.random.default_rng(7), labels()
    rates = (1 + 2 * marks) * pd.Series(MEANS)
    factors = np.column_stack(
        [bursts(rng, 0.6, 0.5), bursts(rng, 0.8, 0), bursts(rng, 0.5, 0.7), np.ones(ROWS)]
    )
    logs = {"steady": rates.apply(rng.poisson), "bursty": (rates * factors).apply(rng.poisson)}
    minutes = {"date_format": "%Y-%m-%d %H:%M", "lineterminator": "\n"}
    for name, log in logs.items():
        log.to_csv(folder / f"synthetic-{name}.csv", **minutes)
    marks.to_csv(folder / "synthetic-labels.csv", **minutes)
    for name, table in zip(("incident", "incident-labels"), incident(), strict=True):
        table.to_csv(folder / f"synthetic-{name}.csv", **minutes)
    long = logs["steady"].iloc[330:390].rename_axis(columns="component").stack().rename("value")
    long.to_csv(folder / "synthetic-long.csv", **minutes)

    lab.save_scenario(lab.preset("figure-1"), folder / "figure-1.json")
    table = component_table(lab.preset("dos")).dropna(axis=1)
    table.to_csv(folder / "components.csv", index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    write(Path(__file__).parent)
