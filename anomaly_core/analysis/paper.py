"""The paper's experiments, computed afresh."""

from dataclasses import replace

import pandas as pd

from anomaly_core.analysis.curves import curve
from anomaly_core.analysis.planning import plan
from anomaly_core.common import Progress, no_progress
from anomaly_core.model import Scenario, presets
from anomaly_core.sequential import SALRTFromFirstReading

FIRST_READING = "salrt_first_reading"
COUNTS = (2, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50)
LEAST_COSTS = (10, 20, 30, 40, 50, 60, 70, 80, 90, 93, 95, 96, 97, 97.5, 98, 98.5, 99, 99.5)
RATES = (10, 12, 14, 16, 17, 18, 19, 20, 21, 22, 23, 24, 26, 28, 30)


def figure_1(model: str, progress: Progress = no_progress) -> pd.DataFrame:
    """Return the cost of the index order and of a random one, for each number of components."""
    rows = []
    for done, count in enumerate(COUNTS, 1):
        result = plan(presets.figure_1(count, model))
        rows.append(
            (
                count,
                result.expected_cost,
                result.random_order_cost,
                result.saving,
                result.textbook_cost,
            )
        )
        progress(done / len(COUNTS))
    return pd.DataFrame(rows, columns=["components", "index", "random", "saving", "textbook"])


def figure_2(progress: Progress = no_progress) -> pd.DataFrame:
    """Return each order's cost with two probes, and the share of it that the best order saves."""
    rows = []
    for done, least in enumerate(LEAST_COSTS, 1):
        result = plan(presets.figure_2(least))
        rows.append(
            (least, *(result.cost(p).value for p in ("index", "wald", result.best_order())))
        )
        progress(done / len(LEAST_COSTS))
    table = pd.DataFrame(rows, columns=["least_cost", "index", "wald", "best"])
    for order in ("index", "wald"):
        table[f"gain_over_{order}"] = (1 - table["best"] / table[order]).round(12).abs()
    return table


def figure_3(progress: Progress = no_progress) -> pd.DataFrame:
    """Return `curve` for each test, named in the column `test`.

    The SALRT appears twice: starting from the midpoint, and as `FIRST_READING`.
    """
    scenarios = {
        "sprt": _figure_3("sprt", "wald"),
        "sglrt": _figure_3("sglrt", "lai"),
        "salrt": _figure_3("salrt", "wald"),
        FIRST_READING: replace(presets.figure_3(), test=SALRTFromFirstReading, boundaries="wald"),
    }
    parts = []
    for test, scenario in scenarios.items():
        parts.append(curve(scenario, RATES).assign(test=test))
        progress(len(parts) / len(scenarios))
    return pd.concat(parts, ignore_index=True)


def figure_3_errors() -> pd.DataFrame:
    """Return the true error rates and E[N] at θ⁰ and θ¹, for each test and boundary rule."""
    designs = [("sprt", "wald"), ("sprt", "calibrated")]
    designs += [("sglrt", rule) for rule in ("lai", "schwarz", "calibrated")]
    tables = [plan(_figure_3(*design)).table().iloc[:1] for design in designs]
    table = pd.concat(tables).set_axis(
        pd.MultiIndex.from_tuples(designs, names=["test", "boundaries"])
    )
    return table[["false_alarm", "miss", "expected_samples_normal", "expected_samples_abnormal"]]


def _figure_3(test: str, boundaries: str) -> Scenario:
    return replace(presets.figure_3(), test=test, boundaries=boundaries)
