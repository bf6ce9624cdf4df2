"""Watching a log for any change, against a baseline that follows the log."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from anomaly_core.common import Array, checks
from anomaly_core.logs.backtest_result import Backtest, Verdict, score_backtest
from anomaly_core.logs.baseline import Rows, baseline_span, row_after, usable_columns
from anomaly_core.logs.robust.sequential_test import USUAL_SLACK, RobustTest
from anomaly_core.logs.robust.thresholds import DIRECTIONS, thresholds_from_baseline
from anomaly_core.logs.scanning import first_verdict
from anomaly_core.model import check_error_limits
from anomaly_core.reading import Log
from anomaly_core.sequential import ABNORMAL

_LEAST_MEMORY = 1_000  # readings; a shorter baseline grows to this before it forgets any
_STALE = 0.05  # the share of new readings at which the lines are drawn again


def backtest(
    log: Log,
    *,
    baseline_rows: Rows,
    labels: pd.DataFrame | None = None,
    direction: str = "both",
    alpha: float = 0.01,
    beta: float = 0.01,
) -> Backtest:
    """Watch every component after the baseline for a change of any size, with no ratio to give.

    The baseline is the first `baseline_rows` rows, or rows (first, last), and then moves along, so
    a lasting new level raises one alarm. `labels` comes from `read_labels`. For a change of a given
    size from a fixed baseline, use `fit(...).backtest()`.
    """
    direction = checks.choice(direction, "direction", DIRECTIONS)
    check_error_limits(alpha, beta)
    first, last = baseline_span(baseline_rows, len(log.values))
    row_after(last, len(log.values))
    names, notices = usable_columns(log, first, last)

    def follow(name: str) -> Iterator[Verdict]:
        column = log.values[name].to_numpy(float)
        rows = first + np.flatnonzero(~np.isnan(column[first - 1 :]))
        known = int(np.searchsorted(rows, last, "right"))
        return _verdicts(rows, column[rows - 1], known, direction, alpha, beta)

    return score_backtest(log, names, follow, (first, last), labels, notices, by_episode=True)


def _verdicts(
    rows: Array, values: Array, known: int, direction: str, alpha: float, beta: float
) -> Iterator[Verdict]:
    """The first `known` values are the baseline. A test starts again after each verdict."""
    memory, at, stale_at = max(known, _LEAST_MEMORY), known, 0.0
    while at < len(values):
        if at >= stale_at:
            recent = values[max(0, at - memory) : at]
            # Nearer lines than a search's, since these keep up with a drift.
            lines = thresholds_from_baseline(recent, alpha / 2, direction)
            test = RobustTest(lines, alpha, beta, USUAL_SLACK)
            stale_at = at + _STALE * len(recent)
        count, verdict = first_verdict(test, values[at:])
        if verdict == ABNORMAL:
            seen = test.change(values[at : at + count])
            yield Verdict(rows[at + count - 1], verdict, seen.direction, rows[at + seen.onset])
        else:
            yield Verdict(rows[at + count - 1], verdict)
        at += count
