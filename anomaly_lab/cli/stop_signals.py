"""Ending a live search in good order on Ctrl-C, on SIGTERM, or when the terminal hangs up."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

INTERRUPTED, HUNG_UP = 130, 129  # exit statuses, as a shell reports them

_STATUS_BY_SIGNAL = {signal.SIGINT: INTERRUPTED, signal.SIGTERM: INTERRUPTED}
if hasattr(signal, "SIGHUP"):  # Windows has none
    _STATUS_BY_SIGNAL[signal.SIGHUP] = HUNG_UP


class StopSignals:
    """A context in which a request to stop takes effect only inside `interruptible`.

    So a signal can cut short the wait for a reading, but not the update of the search, the
    ending of the probes, or the writing of the result.

    Attributes
    ----------
    status : int
        The exit status for the first signal that arrived, or 0 if none has.
    """

    def __init__(self) -> None:
        self.status = 0
        self._interruptible = False
        self._previous: dict[signal.Signals, Any] = {}

    def __enter__(self) -> Self:
        for number in _STATUS_BY_SIGNAL:
            if signal.getsignal(number) is not signal.SIG_IGN:  # nohup ignores SIGHUP on purpose
                self._previous[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        # A hang-up often arrives twice, from the shell and from the kernel. The handlers stay in
        # place after one, so that the second cannot end the process before it prints its result.
        if self.status != HUNG_UP:
            for number, handler in self._previous.items():
                signal.signal(number, handler)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Raise `KeyboardInterrupt` if a signal has arrived, or once one arrives in this block."""
        self._interruptible = True
        try:
            if self.status:
                raise KeyboardInterrupt
            yield
        finally:
            self._interruptible = False

    def _handle(self, number: int, _frame: object) -> None:
        self.status = self.status or _STATUS_BY_SIGNAL[signal.Signals(number)]
        if self._interruptible:
            self._interruptible = False
            raise KeyboardInterrupt
