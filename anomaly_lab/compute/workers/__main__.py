"""One worker: it answers calls until the server is gone."""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO

from anomaly_lab.compute.workers.protocol import Call, Message, messages, pack_result, send

_NICENESS = 10


class _Stopped(BaseException):
    """Ends an abandoned call. It is not an `Exception`, so that the call cannot catch it."""


def main() -> None:
    """Answer calls until the server closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    if sys.platform != "win32":  # there it is started with a low priority
        os.nice(_NICENESS)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not reach the server
    # On Windows, loading a compiled library hangs while a thread waits on standard input (NumPy
    # issue 24290). So the pipe moves to another descriptor, and standard input is left empty.
    orders = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    calls, stop = SimpleQueue[bytes](), threading.Event()

    def listen() -> None:
        for kind, body in messages(orders):
            if kind == Message.CALL:
                stop.clear()
                calls.put(body)
            else:
                stop.set()
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        send(answers, *_answer(calls.get(), answers, stop))


def _answer(body: bytes, answers: IO[bytes], stop: threading.Event) -> tuple[Message, bytes]:
    def progress(share: float) -> None:
        if stop.is_set():
            raise _Stopped
        send(answers, Message.PROGRESS, pickle.dumps(float(share)))

    try:
        call: Call = pickle.loads(body)
        options = call.options | ({"progress": progress} if call.reports else {})
        with _memory_cap(call.most_bytes):
            result = call.function(*call.args, **options)
        return Message.RESULT, pack_result(result, call.args)
    except MemoryError:
        os._exit(1)  # the server reports a worker that died, and starts a fresh one
    except _Stopped:
        return Message.STOPPED, b""
    except Exception as error:
        error.add_note(traceback.format_exc())
        return Message.ERROR, pickle.dumps(error)


@contextmanager
def _memory_cap(most_bytes: int | None) -> Iterator[None]:
    """Make allocations beyond this size fail. Linux enforces it; Windows has no such limit."""
    if most_bytes is None or sys.platform == "win32":
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or soft > most_bytes:
        with suppress(ValueError):  # macOS refuses a limit below what the process has mapped
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))


if __name__ == "__main__":
    main()
