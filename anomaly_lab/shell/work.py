"""Calling the core: results are kept, and long work shows a bar and can be abandoned."""

import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from anomaly_lab.formats import percent

Result = TypeVar("Result")

_QUIET_SECONDS, _SECONDS_BETWEEN_UPDATES = 0.4, 0.1

# What to draw first, once work proves long enough for a bar.
before_waiting: ContextVar[Callable[[], None]] = ContextVar("before_waiting", default=lambda: None)


def cached_for_user(
    slot: str, function: Callable[..., Result], *args: Any, **options: Any
) -> Result:
    """Each user keeps the latest result in each slot: memory is bounded, and nothing shared."""
    results = st.session_state.setdefault("results", {})
    call = [function, *args, *(item for item in options.items() if item[0] != "progress")]
    if (
        slot not in results
        or len(results[slot][0]) != len(call)
        or not all(map(_same, results[slot][0], call))
    ):
        results[slot] = call, function(*args, **options)
    return results[slot][1]


def cached_with_progress(
    label: str, function: Callable[..., Result], *args: Any, **options: Any
) -> Result:
    """`cached_for_user`, under a progress bar, for a function that takes `progress`."""
    bar = _Bar(label)
    try:
        return cached_for_user(label, function, *args, progress=bar, **options)
    finally:
        bar.close()


def cached_for_everyone(label: str, function: Callable[..., Result], *args: Any) -> Result:
    """`cached_with_progress`, for results that depend on nothing of the user's."""
    results, bar = _result_holder(function, args), _Bar(label)
    if not results:
        results.append(function(*args, progress=bar))
    bar.close()
    return results[0]


def _same(one: Any, other: Any) -> bool:
    """Tables compare cell by cell, so they count as the same only if they are one object."""
    tables = isinstance(one, pd.DataFrame) or isinstance(other, pd.DataFrame)
    return one is other or (not tables and one == other)


@lru_cache(maxsize=32)
def _result_holder(function: Callable[..., Any], args: tuple[Any, ...]) -> list[Any]:
    return []


class _Bar:
    """Streamlit stops an outdated run at its next update, which is how work is abandoned."""

    def __init__(self, label: str) -> None:
        self.label, self.place, self.shown = label, st.empty(), False
        self.due = time.monotonic() + _QUIET_SECONDS

    def __call__(self, share: float) -> None:
        if time.monotonic() >= self.due:
            before_waiting.get()()
            self.place.progress(share, f"{self.label}: {percent(share, 0)}")
            self.due, self.shown = time.monotonic() + _SECONDS_BETWEEN_UPDATES, True

    def close(self) -> None:
        if self.shown:
            self.place.empty()
