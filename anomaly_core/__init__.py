"""Which component to test first: sequential anomaly search, with exact figures.

The names below are the public API, and docs/api.md describes them. The modules behind them are
internal, and so is every attribute that starts with an underscore.
"""

from anomaly_core.component import Component
from anomaly_core.curves import curve
from anomaly_core.errors import InputError
from anomaly_core.families import Family
from anomaly_core.files import load_scenario, save_scenario
from anomaly_core.logs.fitting import fit
from anomaly_core.parameters import vary
from anomaly_core.planning import plan
from anomaly_core.presets import preset
from anomaly_core.reading import ReadOptions, read_labels, read_log
from anomaly_core.scenario import Scenario
from anomaly_core.sequential import SequentialTest
from anomaly_core.simulation import simulate
from anomaly_core.sweeps import sweep
from anomaly_core.tracing import trace
from anomaly_core.what_if import order_margins, rank_changes, regret, sensitivity

__all__ = [
    "Component",
    "Family",
    "InputError",
    "ReadOptions",
    "Scenario",
    "SequentialTest",
    "curve",
    "fit",
    "load_scenario",
    "order_margins",
    "plan",
    "preset",
    "rank_changes",
    "read_labels",
    "read_log",
    "regret",
    "save_scenario",
    "sensitivity",
    "simulate",
    "sweep",
    "trace",
    "vary",
]
