"""Running the user's probe program, which prints one reading of the component that it is given."""

import os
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

_MAX_OUTPUT_BYTES = 65_536
_PIPE_CLOSE_SECONDS = 1.0  # how long to wait for the output once the program has ended


def command_for(program: str) -> list[str]:
    """Return the command that starts a probe without a shell.

    A `.py` file always runs under our own Python, whether or not it is executable.
    """
    path = Path(program) if Path(program).is_file() else Path(shutil.which(program) or program)
    if not path.is_file():
        raise InputError(
            f'--probe: there is no program "{program}". Give its path alone, with no arguments.'
        )
    if path.suffix.lower() == ".py":
        return [sys.executable, str(path.absolute())]
    if path.suffix.lower() in (".bat", ".cmd"):
        raise InputError("--probe: a batch file would pass names through a shell; use a program.")
    if not os.access(path, os.X_OK):
        raise InputError(f'--probe: "{program}" is not executable. Run chmod +x on it.')
    return [str(path.absolute())]


def check_names(names: Sequence[str]) -> None:
    """Refuse a component name that a probe would take for one of its options."""
    for name in names:
        if name.startswith("-"):
            raise InputError(
                f'The component "{name}" cannot be probed: the program would take a name that '
                'starts with "-" for an option. Rename the component.'
            )


def run_probes(command: list[str], names: Sequence[str], seconds: float) -> list[str | InputError]:
    """Run the probe for all `names` at once, and return each call's output or its failure."""
    with ExitStack() as running:
        calls: list[_ProbeCall | InputError] = []
        for name in names:
            try:
                calls.append(call := _ProbeCall([*command, name], seconds))
                running.callback(call.stop)
            except (OSError, ValueError) as error:
                calls.append(InputError(f"The probe could not be started: {error}."))
        return [call.result() if isinstance(call, _ProbeCall) else call for call in calls]


class _ProbeCall:
    def __init__(self, arguments: list[str], seconds: float) -> None:
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        # A process group of its own lets `stop` end the probe's children too.
        self._process = subprocess.Popen(
            arguments,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._output, self._stopped = bytearray(), False
        self._reader = threading.Thread(target=self._read, args=[self._process.stdout], daemon=True)
        self._reader.start()

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            while len(self._output) <= _MAX_OUTPUT_BYTES and (chunk := pipe.read(4_096)):
                self._output += chunk

    def result(self) -> str | InputError:
        try:
            status = self._process.wait(max(0, self._deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            return InputError(f"The probe gave no answer within {self._seconds:g} s.")
        self.stop()  # a child that the probe left behind would keep the pipe open
        self._reader.join(_PIPE_CLOSE_SECONDS)
        if len(self._output) > _MAX_OUTPUT_BYTES:
            return InputError(
                f"The probe printed over {_MAX_OUTPUT_BYTES:,} bytes, not one number."
            )
        if status:
            return InputError(f"The probe ended with status {status}.")
        return self._output.decode(errors="replace")

    def stop(self) -> None:
        """End the probe and, on Unix, every process that it started."""
        if self._stopped:
            return
        with suppress(OSError):  # all of them may have ended already
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._stopped = True
