"""Tests fitted to a recorded log, and searches that read their observations from it."""

from anomaly_core.logs.backtest import Backtest, stretches
from anomaly_core.logs.columns import FAMILY_CHOICES, Column
from anomaly_core.logs.fitting import Fit, columns_of, fit

__all__ = ["FAMILY_CHOICES", "Backtest", "Column", "Fit", "columns_of", "fit", "stretches"]
