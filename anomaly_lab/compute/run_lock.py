"""A lock that lets one script run execute at a time, and serves answers before follow-up work.

Without it, simultaneous runs would share Python's global interpreter lock. They would all finish
late, and lose more time in switching between threads.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

_LEASE_SECONDS = 0.2  # a run that takes longer than this continues alongside the next one

_tickets = count()
_changed = threading.Condition()
_waiting: list[tuple[bool, int]] = []  # the least entry goes next
_lease_ends = 0.0


@contextmanager
def run_lock(follow_up: bool = False) -> Iterator[None]:
    """Wait for a turn, which lasts until the block ends or for `_LEASE_SECONDS` at most.

    Turns are first come, first served, except that `follow_up` work lets all other work go first.
    """
    global _lease_ends
    with _changed:
        _waiting.append(mine := (follow_up, next(_tickets)))
        while not (is_next := min(_waiting) == mine) or time.monotonic() < _lease_ends:
            _changed.wait(_lease_ends - time.monotonic() if is_next else None)
        _waiting.remove(mine)
        _lease_ends = my_lease = time.monotonic() + _LEASE_SECONDS
        _changed.notify_all()
    try:
        yield
    finally:
        with _changed:
            if _lease_ends == my_lease:
                _lease_ends = 0.0
                _changed.notify_all()
