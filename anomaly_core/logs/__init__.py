"""Tests fitted to a recorded log, and searches that read their observations from it.

lines, robust           the robust test, which needs only a baseline
locating                which component broke: an `inquiry`, searched for a `finding`
following               every component watched for any change
fitting                 a change of a given size: `columns`, `diagnosis` and `known_change`
replay, watching        a search, or one test after another, on recorded values
scoring                 a watch's alarms, against labels
baseline, moments       the rows and times that a user names
unrest                  the columns to look at first
"""

from anomaly_core.logs.columns import FAMILY_CHOICES, Column
from anomaly_core.logs.finding import CAUTION, Finding
from anomaly_core.logs.fitting import Fit, columns_of, fit
from anomaly_core.logs.following import backtest
from anomaly_core.logs.lines import DIRECTIONS
from anomaly_core.logs.locating import locate
from anomaly_core.logs.moments import moment_of, row_at
from anomaly_core.logs.scoring import GRACE, Backtest, stretches
from anomaly_core.logs.unrest import by_unrest

__all__ = [
    "CAUTION",
    "DIRECTIONS",
    "FAMILY_CHOICES",
    "GRACE",
    "Backtest",
    "Column",
    "Finding",
    "Fit",
    "backtest",
    "by_unrest",
    "columns_of",
    "fit",
    "locate",
    "moment_of",
    "row_at",
    "stretches",
]
