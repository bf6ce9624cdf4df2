"""How pages call the core: results are cached, and long calls move to a worker process.

A cached result may be shown to several users at once, so a page must not change it. A call is
abandoned when its user changes a control. Each user keeps one result in each named slot, and a
new call for that slot replaces it.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

import streamlit as st

from anomaly_core.common import format_percent
from anomaly_core.reading import can_expand
from anomaly_lab.compute import cache
from anomaly_lab.compute.workers import UnsendableError, run_in_worker

Result = TypeVar("Result")

UPLOAD_MEMORY_BYTES = 2 * 1024**3
_LARGE_TEXT_BYTES = 2_000_000
_QUIET_SECONDS = 0.4  # a call that ends sooner shows no progress bar
_SECONDS_BETWEEN_UPDATES = 0.1
# A call starts in the server, where most calls end at once. After the trial period it starts again
# in a worker if the time that it still needs is projected to be long.
_TRIAL_SECONDS, _LONG_SECONDS = 0.2, 0.5

# Called before a progress bar appears. The frame uses it to draw the controls early.
before_waiting: ContextVar[Callable[[], None]] = ContextVar("before_waiting", default=lambda: None)

_permanent: set[cache.Entry] = set()


def cached_for_user(
    slot: str, function: Callable[..., Result], *args: Any, heavy: bool = False, **options: Any
) -> Result:
    """Call a function that has no `progress` argument, and cache its result in the named slot.

    Set `heavy` for a call that is known to be long, so that a worker makes it.
    """

    def compute() -> Result:
        with suppress(UnsendableError):
            return run_in_worker(function, args, options, bar, reports=False)
        return function(*args, **options)

    call = function, args, options
    if not heavy:
        return cache.get_or_compute(slot, call, lambda: function(*args, **options)).result
    with _ProgressBar("Large inputs take a moment", measured=False) as bar:
        return cache.get_or_compute(slot, call, compute).result


def read_upload(
    slot: str, reader: Callable[..., Result], source: Any, *args: Any, **options: Any
) -> Result:
    """Call `reader` on the bytes of an upload, or on a dict of several, and cache the result.

    A workbook, an archive or a Parquet file can take far more memory than its size, so it is always
    read in a worker whose memory is capped. Large text goes to a worker too.
    """
    files = list(source.values()) if isinstance(source, dict) else [source]
    if not any(map(can_expand, files)):
        is_large = sum(map(len, files)) > _LARGE_TEXT_BYTES
        return cached_for_user(slot, reader, source, *args, heavy=is_large, **options)

    def compute() -> Result:
        return run_in_worker(
            reader, (source, *args), options, bar, reports=False, most_bytes=UPLOAD_MEMORY_BYTES
        )

    with _ProgressBar("Unpacking the file", measured=False) as bar:
        return cache.get_or_compute(slot, (reader, source, args, options), compute).result


def cached_with_progress(
    label: str, function: Callable[..., Result], *args: Any, **options: Any
) -> Result:
    """Call a function that has a `progress` argument, under a progress bar, and cache its result.

    `label` is both the text of the bar and the slot in the cache.
    """
    return _call_with_bar(label, function, args, options).result


def cached_for_everyone(label: str, function: Callable[..., Result], *args: Any) -> Result:
    """Like `cached_with_progress`, but keep the result for as long as the server runs.

    Use it only for a call that no user's input can vary, or the cache would grow without limit.
    """
    _permanent.add(entry := _call_with_bar(label, function, args, {}))
    return entry.result


def already_cached(
    label: str, function: Callable[..., Result], *args: Any, **options: Any
) -> Result | None:
    """Return what `cached_with_progress` would, if that needs no work; otherwise None."""
    entry = cache.get(label, (function, args, options))
    return entry.result if entry else None


def _call_with_bar(
    label: str, function: Callable[..., Any], args: tuple[Any, ...], options: dict[str, Any]
) -> cache.Entry:
    def compute() -> Any:
        started = time.thread_time()

        def report_or_give_up(share: float) -> None:
            bar(share)
            spent = time.thread_time() - started
            if spent > _TRIAL_SECONDS and spent * (1 - share) > _LONG_SECONDS * share:
                raise _TooLongForServer

        with suppress(_TooLongForServer):
            return function(*args, progress=report_or_give_up, **options)
        with suppress(UnsendableError):
            return run_in_worker(function, args, options, bar, reports=True)
        return function(*args, progress=bar, **options)

    with _ProgressBar(label) as bar:
        return cache.get_or_compute(label, (function, args, options), compute)


class _TooLongForServer(BaseException):
    """Ends a trial. It is not an `Exception`, so that no handler inside the call catches it."""


class _ProgressBar:
    """A `progress` callback that shows a bar once the call has taken a noticeable time."""

    def __init__(self, label: str, measured: bool = True) -> None:
        self.label, self.measured, self.place, self.shown = label, measured, st.empty(), False
        self.due = time.monotonic() + _QUIET_SECONDS

    def __call__(self, share: float) -> None:
        # Streamlit ends an outdated run when that run next reads the session state.
        st.session_state.get("results")
        if time.monotonic() >= self.due:
            before_waiting.get()()
            if self.measured:
                self.place.progress(share, f"{self.label}: {format_percent(share, 0)}")
            else:
                self.place.caption(f"{self.label}…")
            self.due, self.shown = time.monotonic() + _SECONDS_BETWEEN_UPDATES, True

    def __enter__(self) -> "_ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        if self.shown:
            self.place.empty()
