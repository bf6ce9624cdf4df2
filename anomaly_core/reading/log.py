"""`Log`: the result of reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from anomaly_core.common import ResultDisplay, format_count, format_names


@dataclass(frozen=True, eq=False, repr=False)
class Log(ResultDisplay):
    """A value for each component at each time step, as `read_log` returns it.

    Attributes
    ----------
    values : pandas.DataFrame
        One column for each component, and one row for each time step, counted from 1. A missing
        value is NaN.
    times : pandas.DatetimeIndex or None
        The time of each row. It is None unless the file has dates with a year.
    notices : tuple of str
        Everything that was left out or changed.
    understood : str
        One line that says how the file was read.
    totals : tuple of str
        The components that were running totals, and now hold their increase per step.
    labels : pandas.DataFrame or None
        If the file had a column of labels, its marks in the form that `backtest` takes.
    groups : dict
        The service of each component, where the name columns of a long log or the names of
        several files give one.

    Examples
    --------
    >>> from anomaly_core import read_log
    >>> read_log(b"time,edge\\n2026-03-12,24\\n2026-03-13,20")
    <Log: 2 rows of edge, from 2026-03-12 00:00:00 to 2026-03-13 00:00:00>
    """

    values: pd.DataFrame
    times: pd.DatetimeIndex | None
    notices: tuple[str, ...]
    understood: str
    totals: tuple[str, ...] = ()
    labels: pd.DataFrame | None = None
    groups: Mapping[str, str] = field(default_factory=dict)

    def _summary(self) -> str:
        rows, names = format_count(len(self.values), "row"), format_names([*map(str, self.values)])
        period = "" if self.times is None else f", from {self.times[0]} to {self.times[-1]}"
        notices = f"; {format_count(len(self.notices), 'notice')}" if self.notices else ""
        return f"{rows} of {names}{period}{notices}"

    def _summary_table(self) -> pd.DataFrame:
        if self.times is None:
            return self.values.rename_axis("row")
        return self.values.set_axis(self.times.rename("time"))
