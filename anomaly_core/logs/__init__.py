"""Searches and watches whose readings come from a recorded log.

locate, locating/     which component broke during one incident
backtest              when anything changed, over a whole log
fit, fitting/         a model of each column, for a change of a given size
replay                one search on recorded values
robust/               the test that needs only a baseline, which all of them use
baseline, row_lookup  the rows and times that a user names
"""

from anomaly_core.logs.backtest import backtest
from anomaly_core.logs.backtest_result import GRACE, Backtest, stretches
from anomaly_core.logs.column_ranking import rank_columns
from anomaly_core.logs.fit import Fit, columns_of, fit
from anomaly_core.logs.fitting.column_fit import FAMILY_CHOICES, ColumnFit
from anomaly_core.logs.locate import locate
from anomaly_core.logs.locating.result import LocateResult
from anomaly_core.logs.locating.wording import CAUTION, LEVEL_ONLY
from anomaly_core.logs.replay import Replay
from anomaly_core.logs.robust.thresholds import DIRECTIONS
from anomaly_core.logs.row_lookup import describe_row, row_at

__all__ = [
    "CAUTION",
    "DIRECTIONS",
    "FAMILY_CHOICES",
    "GRACE",
    "LEVEL_ONLY",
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
