"""A first-come, first-served lock that lets one script run execute at a time.

Without it, simultaneous runs would share Python's global interpreter lock. They would all finish
late, and lose more time in switching between threads.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

_LEASE_SECONDS = 0.2  # a run that takes longer than this continues alongside the next one


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    expires: float = 0.0


_joining = threading.Lock()
_latest: _Turn | None = None


@contextmanager
def run_lock() -> Iterator[None]:
    """Wait until the previous run has ended, or has held the lock for `_LEASE_SECONDS`."""
    global _latest
    with _joining:
        before, _latest = _latest, (mine := _Turn())
    if before:
        before.begun.wait()
        before.ended.wait(before.expires - time.monotonic())
    mine.expires = time.monotonic() + _LEASE_SECONDS
    mine.begun.set()
    try:
        yield
    finally:
        mine.ended.set()
