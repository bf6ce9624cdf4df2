"""The server's side: a bounded set of workers, each started when it is first needed."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, LifoQueue, SimpleQueue
from typing import Any

from anomaly_core import InputError
from anomaly_core.common import Progress
from anomaly_lab.compute.workers.protocol import Call, Message, messages, send, unpack_result

SIZE = min(max((os.cpu_count() or 1) - 1, 2), 4)  # two at least, so one long sweep blocks nobody
_TICK_SECONDS = 0.1  # between two chances for the caller to give up
_GRACE_SECONDS = 2.0  # for stopping by itself, which spares starting another
# Arrow's own allocator reserves far more than it uses, which would count against a memory cap.
_ALLOCATOR = {"ARROW_DEFAULT_MEMORY_POOL": "system"}


class UnsendableError(Exception):
    """The call cannot be pickled, as when it holds a class that was defined in a function."""


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "anomaly_lab.compute.workers"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ALLOCATOR, "PYTHONPATH": os.pathsep.join(sys.path)},
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        self._heard: SimpleQueue[tuple[Message | None, bytes]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as pipe:
            for message in messages(pipe):
                self._heard.put(message)
                del message  # a large result must not stay until the next one
        self._process.wait()
        self._heard.put((None, b""))

    def tell(self, kind: Message, body: bytes = b"") -> None:
        assert self._process.stdin is not None
        with suppress(OSError):  # it is dead, which `answer` finds out
            send(self._process.stdin, kind, body)

    def answer(self, progress: Progress) -> tuple[Message | None, bytes]:
        """Wait for the call to end. The kind of the message is None if the worker died."""
        share = 0.0
        while True:
            with suppress(Empty):
                kind, body = self._heard.get(timeout=_TICK_SECONDS)
                if kind != Message.PROGRESS:
                    return kind, body
                share = pickle.loads(body)
            progress(share)

    def abandon(self) -> None:
        """Stop the current call, by force if need be, and return the worker to the pool."""
        deadline = time.monotonic() + _GRACE_SECONDS

        def kill_if_late(share: float) -> None:
            if time.monotonic() >= deadline:
                self._process.kill()
                self._process.wait()

        self.tell(Message.STOP)
        self.answer(kill_if_late)
        _idle.put(self)


# None is a place whose worker has not been needed yet. The latest to finish is the first taken.
_idle = LifoQueue[_Worker | None]()
for _ in range(SIZE):
    _idle.put(None)


def run_in_worker(
    function: Callable[..., Any],
    args: tuple[Any, ...],
    options: dict[str, Any],
    progress: Progress,
    reports: bool,
    most_bytes: int | None = None,
) -> Any:
    """Call `function(*args, **options)` in a worker process, and return its result.

    `progress` is called often, also while all workers are busy. If it raises, the work stops. If
    the function `reports`, it gets a `progress` argument whose values are passed on. `most_bytes`
    caps the worker's memory. A worker that dies is reported as an `InputError`, and is replaced.
    """
    try:
        call = pickle.dumps(
            Call(function, args, options, reports, most_bytes), pickle.HIGHEST_PROTOCOL
        )
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise UnsendableError from error
    worker = _take(progress)
    try:
        worker.tell(Message.CALL, call)
        kind, body = worker.answer(progress)
    except BaseException:
        threading.Thread(target=worker.abandon, daemon=True).start()  # the user need not wait
        raise
    _idle.put(worker)
    if kind is None:
        raise InputError(
            "The process that worked on this stopped unexpectedly, perhaps for lack of memory. "
            "Nothing is lost: change any control to try again."
        )
    if kind == Message.ERROR:
        raise pickle.loads(body)
    return unpack_result(body, args)


def _take(progress: Progress) -> _Worker:
    while True:
        with suppress(Empty):
            worker = _idle.get(timeout=_TICK_SECONDS)
            break
        progress(0.0)
    try:
        return worker if worker and worker.alive else _Worker()
    except OSError as error:
        _idle.put(None)
        raise InputError(f"No process could be started for this work: {error.strerror}.") from None
