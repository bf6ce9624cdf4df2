"""Running the user's probe program, and reading a number from what it prints."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from anomaly_core import InputError

_MOST_OUTPUT = 65_536  # bytes
_LAST_OUTPUT_SECONDS = 1.0  # how long the pipe may stay open once the program has ended
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def command_for(program: str) -> list[str]:
    """How to start it, with no shell."""
    path = Path(program) if Path(program).is_file() else Path(shutil.which(program) or program)
    if not path.is_file():
        raise InputError(
            f'--probe: there is no program "{program}". Give its path alone, with no arguments.'
        )
    runnable = sys.platform != "win32" and os.access(path, os.X_OK)
    if path.suffix.lower() == ".py" and not runnable:
        return [sys.executable, str(path.absolute())]
    if path.suffix.lower() in (".bat", ".cmd"):
        raise InputError("--probe: a batch file would pass names through a shell; use a program.")
    if not os.access(path, os.X_OK):
        raise InputError(f'--probe: "{program}" is not executable; mend that with chmod +x.')
    return [str(path.absolute())]


def number_in(text: str) -> float:
    """The one number that stands as a word of its own, as in `12` or `errors: 12 per s`."""
    numbers = [word for word in re.split(r"[\s:=\ufeff]+", text) if _NUMBER.fullmatch(word)]
    if len(numbers) != 1:
        found = "more than one" if numbers else "no"
        raise InputError(f'There is {found} number in "{text.strip()[:60]}".')
    return float(numbers[0])


def run_probes(command: list[str], names: Sequence[str], seconds: float) -> list[str | InputError]:
    """What the program printed for each name, or why it failed. They run side by side."""
    with ExitStack() as running:
        calls: list[_Call | InputError] = []
        for name in names:
            try:
                calls.append(call := _Call([*command, name], seconds))
                running.callback(call.stop)
            except (OSError, ValueError) as error:
                calls.append(InputError(f"The probe could not be started: {error}."))
        return [call.result() if isinstance(call, _Call) else call for call in calls]


class _Call:
    def __init__(self, arguments: list[str], seconds: float) -> None:
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        # In a session of its own, so that a time-out also ends whatever it has started.
        self._process = subprocess.Popen(
            arguments, 0, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, start_new_session=True
        )
        self._output = bytearray()
        self._reader = threading.Thread(target=self._read, args=[self._process.stdout], daemon=True)
        self._reader.start()

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            while len(self._output) <= _MOST_OUTPUT and (chunk := pipe.read(4_096)):
                self._output += chunk

    def result(self) -> str | InputError:
        try:
            status = self._process.wait(max(0, self._deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            return InputError(f"The probe gave no answer within {self._seconds:g} s.")
        self._reader.join(_LAST_OUTPUT_SECONDS)
        if len(self._output) > _MOST_OUTPUT:
            return InputError(f"The probe printed over {_MOST_OUTPUT:,} bytes, not one number.")
        if status:
            return InputError(f"The probe ended with status {status}.")
        return self._output.decode(errors="replace")

    def stop(self) -> None:
        if self._process.poll() is None:
            with suppress(OSError):  # it may have ended just now
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
