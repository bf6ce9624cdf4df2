"""Settle the readings that one component has for one time."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, format_count
from anomaly_core.reading.formats.grid import Grid

CELL = ["step", "component"]


def merge_repeats(
    readings: pd.DataFrame,
    body: Grid,
    cite: Callable[[int, int], str],
    rule: str | None,
    notices: list[str],
) -> pd.DataFrame:
    """Reduce several values for the same step and component to one.

    `readings` has a step, a component and a value, and is indexed by the row of `body` that they
    come from. `cite` describes a step and a component for a message.
    """
    fingerprints = pd.util.hash_pandas_object(readings, index=False).groupby(level=0).sum()
    copies = fingerprints.index[fingerprints.duplicated()].to_numpy()
    if len(copies) and rule in ("sum", "mean"):
        notices.append(
            f"The {rule} counts {body.describe(copies)} with the same time and values as another. "
            "If they are copies and not readings, keep the first instead."
        )
    elif len(copies):
        notices.append(f"Left out {body.describe(copies)}: the same time and values again.")

    repeated = readings[readings.duplicated(CELL, keep=False)]
    values = repeated.groupby(CELL).value
    differing = repeated[values.transform("min") != values.transform("max")]
    if len(differing):
        step, component = differing[CELL].iloc[0]
        clash = differing[(differing.step == step) & (differing.component == component)]
        first, second = clash.value.drop_duplicates().index[:2]
        example = (
            f"{cite(step, component)} has different values on {body.place(first)} and "
            f"{body.place(second)}"
        )
        if rule is None and repeated.step.nunique() > max(2, readings.step.nunique() / 2):
            raise InputError(
                f"Most times have several readings, so the times are coarser than the rows: "
                f"{example}. Choose their mean or sum for repeated times, or no time column to "
                "make each row a step. If each row is an event, count them instead.",
                "repeats",
            )
        if rule is None:
            raise InputError(
                f"{example}. Choose what to keep for repeated times; if the clocks went back an "
                "hour, export the times in UTC.",
                "repeats",
            )
        times = format_count(differing.step.nunique(), "repeated time")
        notices.append(f"Kept the {rule} value at {times}. For example, {example}.")
    return values.agg(rule or "first").replace([np.inf, -np.inf], np.nan).reset_index()
