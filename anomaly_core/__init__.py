"""Which component to test first: sequential anomaly search, with exact costs and error rates.

The names below are the public API, and docs/api.md describes them. The modules behind them are
internal, and so is every attribute that starts with an underscore.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from anomaly_core.analysis import (
    CostRisk,
    InputUncertainty,
    Plan,
    Regret,
    cost_risk,
    curve,
    input_uncertainty,
    order_margins,
    plan,
    rank_changes,
    regret,
    sensitivity,
    sweep,
)
from anomaly_core.common import Estimate, InputError, LimitError
from anomaly_core.families import Family
from anomaly_core.model import Component, Scenario, preset, vary
from anomaly_core.optimization import Optimum, optimize
from anomaly_core.search import Run, Search, Simulation, simulate, trace
from anomaly_core.sequential import SequentialTest

if TYPE_CHECKING:  # `__getattr__` imports these on first use, so that `import` stays quick
    from anomaly_core.logs import Backtest, Fit, LocateResult, Replay, backtest, fit, locate
    from anomaly_core.reading import Log, Preview, ReadOptions, preview_log, read_labels, read_log
    from anomaly_core.storage import load_scenario, save_scenario

__version__ = "0.3.0"

__all__ = [
    "Backtest",
    "Component",
    "CostRisk",
    "Estimate",
    "Family",
    "Fit",
    "InputError",
    "InputUncertainty",
    "LimitError",
    "LocateResult",
    "Log",
    "Optimum",
    "Plan",
    "Preview",
    "ReadOptions",
    "Regret",
    "Replay",
    "Run",
    "Scenario",
    "Search",
    "SequentialTest",
    "Simulation",
    "backtest",
    "cost_risk",
    "curve",
    "fit",
    "input_uncertainty",
    "load_scenario",
    "locate",
    "optimize",
    "order_margins",
    "plan",
    "preset",
    "preview_log",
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


def __getattr__(name: str) -> Any:
    if name in __all__:
        for package in ("reading", "storage", "logs"):
            if name in (module := import_module(f"{__name__}.{package}")).__all__:
                return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
