"""A server on loopback and a Chromium to look at it. The browser tests use them too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, sync_playwright

DASHBOARD = [sys.executable, "-c", "from anomaly_lab.cli import main; main()", "--port"]
# The yardstick. It collects garbage as the dashboard does, so that the two compare like for like.
BARE = [
    *(sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("bare_page.py"))),
    *("--server.address=127.0.0.1", "--browser.gatherUsageStats=false"),
    *("--server.fileWatcherType=none", "--runner.postScriptGC=false", "--server.port"),
]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_NO_GPU = ["--disable-gpu"]  # a server has none, and emulating one takes most of a core


class NoBrowserError(RuntimeError):
    pass


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


@contextmanager
def serving(
    command: Sequence[str] = DASHBOARD, env: Mapping[str, str] = {}, port: int = 0
) -> Iterator[Server]:
    """Run a server in an empty folder. `command` is followed by the port, or by a free one."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        settings = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true", **env}
        arguments = [*command, str(port)]
        process = subprocess.Popen(arguments, cwd=folder, env=settings, stdout=log, stderr=log)
        try:
            _await(port, process, Path(log.name))
            yield Server(f"http://127.0.0.1:{port}/", process.pid, Path(log.name))
        finally:
            process.kill()
            process.wait()


def _await(port: int, process: subprocess.Popen[bytes], log: Path) -> None:
    deadline = time.monotonic() + 60
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.02)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        names = [
            "chromium-headless-shell",  # the lightest
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        ]
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            raise NoBrowserError(
                "No Chromium was found. Install your system's chromium package, or run "
                "`.venv/bin/playwright install chromium`."
            )
        yield playwright.chromium.launch(executable_path=path, args=[*_QUIET, *_NO_GPU, *flags])
