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

from anomaly_core.logs.backtest import backtest
from anomaly_core.logs.backtest_result import GRACE, Backtest, stretches
from anomaly_core.logs.column_ranking import rank_columns
from anomaly_core.logs.fit import Fit, columns_of, fit
from anomaly_core.logs.fitting.column_fit import FAMILY_CHOICES, ColumnFit
from anomaly_core.logs.locate import locate
from anomaly_core.logs.locate_result import CAUTION, LocateResult
from anomaly_core.logs.replay import Replay
from anomaly_core.logs.robust.thresholds import DIRECTIONS
from anomaly_core.logs.row_lookup import describe_row, row_at

__all__ = [
    "CAUTION",
    "DIRECTIONS",
    "FAMILY_CHOICES",
    "GRACE",
    "Backtest",
    "ColumnFit",
    "Fit",
    "LocateResult",
    "Replay",
    "backtest",
    "columns_of",
    "describe_row",
    "fit",
    "locate",
    "rank_columns",
    "row_at",
    "stretches",
]
