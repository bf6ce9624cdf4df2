"""Put readings on time steps: order, repeated times, offset clocks and gaps."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from anomaly_core.common import format_count
from anomaly_core.reading import limits
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.messages import quote
from anomaly_core.reading.times.alignment import SECOND, align
from anomaly_core.reading.times.repeated_times import merge_repeats

DAY = 86_400 * SECOND
SPANS = {"d": DAY, "h": 3600 * SECOND, "min": 60 * SECOND, "s": SECOND, "ms": 1000, "µs": 1}


@dataclass(frozen=True)
class TimeSteps:
    """The time of each row as an integer, called a tick: microseconds, or millionths of a step."""

    ticks: np.ndarray
    stamps: pd.Index  # what the ticks were made from
    has_year: bool = True  # if not, the stamps' year is a stand-in that must never show

    @classmethod
    def of(cls, stamps: pd.Index, series: np.ndarray, has_year: bool = True) -> Self:
        if isinstance(stamps, pd.DatetimeIndex):
            return cls(stamps.as_unit("us").asi8, stamps, has_year)
        if isinstance(stamps, pd.TimedeltaIndex):
            # With no dates, a leap of over half a day is midnight passing.
            ticks = pd.Series(stamps.as_unit("us").asi8)
            days = (ticks.groupby(series).diff().fillna(0) / DAY).round().groupby(series).cumsum()
            return cls((ticks - DAY * days).to_numpy(), stamps)
        return cls(stamps.to_numpy(float) * SECOND, stamps)

    def times(self, ticks: np.ndarray) -> pd.DatetimeIndex | None:
        if not isinstance(self.stamps, pd.DatetimeIndex) or not self.has_year:
            return None
        times = pd.DatetimeIndex(ticks.astype("datetime64[us]"))
        return times.tz_localize("UTC").tz_convert(self.stamps.tz) if self.stamps.tz else times

    def moment(self, tick: float) -> str:
        if (times := self.times(np.array([tick]))) is not None:
            return str(times[0])
        if not self.has_year:
            return replace(self, has_year=True).moment(tick).partition("-")[2]
        if isinstance(self.stamps, pd.TimedeltaIndex):
            return str(pd.Timestamp(int(tick), unit="us").time())
        return f"step {tick / SECOND:.12g}"

    def span(self, ticks: float) -> str:
        if not isinstance(self.stamps, pd.DatetimeIndex | pd.TimedeltaIndex):
            return f"{ticks / SECOND:.6g}"
        unit = next((unit for unit, size in SPANS.items() if ticks >= size), "µs")
        return f"{ticks / SPANS[unit]:.4g} {unit}"


def assign_time_steps(
    values: np.ndarray,
    components: np.ndarray,
    names: list[str],
    clock: TimeSteps,
    body: Grid,
    repeats: str | None,
    notices: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    """Return a matrix with a row for each time step and a column for each name, and each row's
    tick.

    `values` and `components` have a row for each row of `body`.
    """
    if (pd.Series(clock.ticks).groupby(components[:, 0]).diff() < 0).any():
        notices.append("The rows were not in time order and have been sorted.")
    known = ~np.isnan(values)
    rows = np.repeat(np.arange(len(values), dtype=np.int32), known.sum(axis=1))
    values, components = values[known], components[known]

    steps, ticks = pd.factorize(clock.ticks, sort=True)
    steps = steps[rows]
    is_full = len(values) == len(clock.ticks) * len(names)
    if not is_full and (aligned := align(clock.ticks[rows], components)) is not None:
        steps, ticks = pd.factorize(aligned, sort=True)
        shift = np.abs(aligned - clock.ticks[rows]).max()
        notices.append(
            "The series' clocks are offset from each other, so they were aligned to a common "
            f"step. No reading moved by more than {clock.span(shift)}."
        )
    limits.check_shape(
        "The log, with a column per series,", len(ticks), len(names), limits.MAX_CELLS
    )
    matrix = np.full((len(ticks), len(names)), np.nan)
    matrix[steps, components] = values

    if np.count_nonzero(~np.isnan(matrix)) < len(values):
        readings = pd.DataFrame({"step": steps, "component": components, "value": values}, rows)
        kept = merge_repeats(
            readings,
            body,
            lambda step, component: f"{quote(names[component])} at {clock.moment(ticks[step])}",
            repeats,
            notices,
        )
        matrix[kept.step, kept.component] = kept.value
    return matrix, np.asarray(ticks)


def describe_steps(ticks: np.ndarray, clock: TimeSteps, notices: list[str]) -> str:
    """Describe the usual time step in words, and add a notice about any gaps."""
    steps = np.diff(ticks)
    if not len(steps):
        return "one time"
    usual = float(np.quantile(steps, 0.5, method="lower"))
    if gaps := int(np.sum(steps > 1.5 * usual)):
        notices.append(
            f"The clock has {format_count(gaps, 'gap')}, where no rows were added. The longest is "
            f"{clock.span(steps.max())}, after {clock.moment(ticks[steps.argmax()])}; the usual "
            f"step is {clock.span(usual)}."
        )
    if short := int(np.sum(steps < 0.5 * usual)):
        notices.append(
            f"The clock is uneven, with {format_count(short, 'step')} under half the usual "
            f"{clock.span(usual)}. Each row still counts as one step."
        )
    return f"step {clock.span(usual)}"
