"""Users' runs take turns, in the order that they came.

Threads that share the interpreter's lock all finish late, and lose time in passing it around.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

_LEASE_SECONDS = 0.2  # more than an ordinary run takes; a longer one goes on beside the next


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    expires: float = 0.0


_joining = threading.Lock()
_latest: _Turn | None = None


@contextmanager
def run_lock() -> Iterator[None]:
    """Waits until the run that came before has ended, or has had its lease."""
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
