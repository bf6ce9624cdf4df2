"""One worker: it answers calls until the server is gone."""

import os
import pickle
import signal
import sys
import threading
import traceback
from queue import SimpleQueue
from typing import IO

from anomaly_lab.compute.workers.protocol import Call, Message, messages, pack_result, send

_NICENESS = 10


class _Stopped(BaseException):
    """Not an `Exception`, so that no handler in the work swallows it."""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    if sys.platform != "win32":  # there it is started with a low priority
        os.nice(_NICENESS)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not reach the server
    calls, stop = SimpleQueue[bytes](), threading.Event()

    def listen() -> None:
        for kind, body in messages(sys.stdin.buffer):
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
        return Message.RESULT, pack_result(call.function(*call.args, **options), call.args)
    except _Stopped:
        return Message.STOPPED, b""
    except Exception as error:
        error.add_note(traceback.format_exc())
        return Message.ERROR, pickle.dumps(error)


if __name__ == "__main__":
    main()
