"""Calling the core: results are kept, and long work leaves the server and can be abandoned.

A result may be shown to several users at once, so a page must not change it.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

import streamlit as st

from anomaly_core.common import format_percent
from anomaly_lab.compute.cache import Entry, get_or_compute
from anomaly_lab.compute.workers import UnsendableError, run_in_worker

Result = TypeVar("Result")

_QUIET_SECONDS, _SECONDS_BETWEEN_UPDATES = 0.4, 0.1
# Work starts in the server, where most of it ends at once. It starts again in a worker if, after
# the trial, so much of it is projected to be left.
_TRIAL_SECONDS, _LONG_SECONDS = 0.2, 0.5

# What to draw first, once work proves long enough for a bar.
before_waiting: ContextVar[Callable[[], None]] = ContextVar("before_waiting", default=lambda: None)

_permanent: set[Entry] = set()


def cached_for_user(
    slot: str, function: Callable[..., Result], *args: Any, heavy: bool = False, **options: Any
) -> Result:
    """For a function with no `progress`. If the call is known to be `heavy`, a worker makes it."""

    def compute() -> Result:
        with suppress(UnsendableError):
            return run_in_worker(function, args, options, bar, reports=False)
        return function(*args, **options)

    call = function, args, options
    if not heavy:
        return get_or_compute(slot, call, lambda: function(*args, **options)).result
    with _Bar("Large inputs take a moment", measured=False) as bar:
        return get_or_compute(slot, call, compute).result


def cached_with_progress(
    label: str, function: Callable[..., Result], *args: Any, **options: Any
) -> Result:
    """For a function that takes `progress`, which a bar shows under this label."""
    return _under_bar(label, function, args, options).result


def cached_for_everyone(label: str, function: Callable[..., Result], *args: Any) -> Result:
    """`cached_with_progress`, kept for good: only for a call that no user's input can vary."""
    _permanent.add(entry := _under_bar(label, function, args, {}))
    return entry.result


def _under_bar(
    label: str, function: Callable[..., Any], args: tuple[Any, ...], options: dict[str, Any]
) -> Entry:
    def compute() -> Any:
        started = time.thread_time()

        def on_trial(share: float) -> None:
            bar(share)
            spent = time.thread_time() - started
            if spent > _TRIAL_SECONDS and spent * (1 - share) > _LONG_SECONDS * share:
                raise _ProvedLong

        with suppress(_ProvedLong):
            return function(*args, progress=on_trial, **options)
        with suppress(UnsendableError):
            return run_in_worker(function, args, options, bar, reports=True)
        return function(*args, progress=bar, **options)

    with _Bar(label) as bar:
        return get_or_compute(label, (function, args, options), compute)


class _ProvedLong(BaseException):
    """Not an `Exception`, so that no handler in the work swallows it."""


class _Bar:
    """Streamlit stops an outdated run at its next update, which is how work is abandoned."""

    def __init__(self, label: str, measured: bool = True) -> None:
        self.label, self.measured, self.place, self.shown = label, measured, st.empty(), False
        self.due = time.monotonic() + _QUIET_SECONDS

    def __call__(self, share: float) -> None:
        if time.monotonic() >= self.due:
            before_waiting.get()()
            if self.measured:
                self.place.progress(share, f"{self.label}: {format_percent(share, 0)}")
            else:
                self.place.caption(f"{self.label}…")
            self.due, self.shown = time.monotonic() + _SECONDS_BETWEEN_UPDATES, True

    def __enter__(self) -> "_Bar":
        return self

    def __exit__(self, *_: object) -> None:
        if self.shown:
            self.place.empty()
