"""`backtest`: watching a whole log for any change, against a baseline that follows the log."""

import numpy as np
import pandas as pd

from anomaly_core.common import Progress, checks, no_progress
from anomaly_core.logs.backtest_result import Backtest, Verdict, score_backtest
from anomaly_core.logs.baseline import Rows, baseline_span, row_after, usable_columns
from anomaly_core.logs.robust.thresholds import DIRECTIONS
from anomaly_core.logs.robust.watch import Watch
from anomaly_core.model import check_error_limits
from anomaly_core.reading import Log, as_log


def backtest(
    log: Log | pd.DataFrame,
    *,
    baseline_rows: Rows,
    labels: pd.DataFrame | None = None,
    direction: str = "both",
    alpha: float = 0.01,
    beta: float = 0.01,
    progress: Progress = no_progress,
) -> Backtest:
    """Watch every column of a log for a change of level, and list the alarms.

    Each column gets the robust test, which starts again after every verdict. The baseline moves
    along with the test, so a lasting new level raises one alarm and then becomes the normal one.
    To look for a change of a given size from a fixed baseline, use ``fit(...).backtest()``.

    Parameters
    ----------
    log : Log or pandas.DataFrame
        The result of `read_log`, or a DataFrame that it can read.
    baseline_rows : int or tuple of int
        The first baseline: the number of rows at the start, or a first and a last row.
    labels : pandas.DataFrame, optional
        The known anomalies, from `read_labels`. The alarms are scored against them.
    direction : {"both", "up", "down"}
        The changes to look for.
    alpha, beta : float
        The rates of false alarms and of misses that each test aims for.
    progress : callable, optional
        Called with the share of the work that is done. Raise an exception in it to stop.

    Returns
    -------
    Backtest
        The alarms, every verdict, and the score against the labels.

    Raises
    ------
    InputError
        If the baseline has fewer than 10 rows or leaves none to watch, or the labels do not fit.

    Examples
    --------
    >>> load = pd.DataFrame({"db": [9, 10, 11, 10] * 20 + [40] * 5 + [10] * 60})
    >>> backtest(load, baseline_rows=60).alarms[["name", "direction", "since"]].values.tolist()
    [['db', 'up', 81]]
    """
    log, direction = as_log(log), checks.choice(direction, "direction", DIRECTIONS)
    check_error_limits(alpha, beta)
    first, last = baseline_span(baseline_rows, len(log.values))
    row_after(last, len(log.values))
    names, notices = usable_columns(log, first, last)
    table = log.values[names].to_numpy(float)[first - 1 :].T
    rows = [first + np.flatnonzero(~np.isnan(column)) for column in table]
    columns = [column[own - first] for column, own in zip(table, rows, strict=True)]
    baselines = [int(np.searchsorted(own, last, "right")) for own in rows]
    decisions = Watch(columns, baselines, direction, alpha, beta).run(progress)
    verdicts = {
        name: [
            Verdict(own.item(d.position), d.verdict, d.direction, own.item(d.onset), d.pause)
            for d in made
        ]
        for name, own, made in zip(names, rows, decisions, strict=True)
    }
    return score_backtest(log, verdicts, (first, last), labels, notices, by_episode=True)
