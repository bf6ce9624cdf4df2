"""Browser tests run against the wheel, installed outside the checkout."""

import os
import subprocess
import sys
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from benchmarks import rig

expect.set_options(timeout=60_000)

# A test's page lives for seconds: too short to repay optimising its scripts or collecting garbage.
_SHORT_LIVED = (
    "--js-flags=--no-turbofan --min-semi-space-size=64 --max-semi-space-size=64 "
    "--initial-old-space-size=512"
)
_LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="module")
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(rig.chromium(_SHORT_LIVED))
        except rig.NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


@pytest.fixture(scope="session")
def installed(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, root]
    subprocess.run(build, check=True, capture_output=True)
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--target",
        folder,
    ]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True)
    return lambda port=0: rig.serving(
        [str(folder / "bin/anomaly-lab"), "--port"], {"PYTHONPATH": str(folder)}, port
    )


@pytest.fixture(scope="session")
def running(installed):
    with installed() as server:
        yield server


@pytest.fixture
def server(browser, running):
    logged = len(running.log.read_text())
    yield running
    assert "Traceback" not in running.log.read_text()[logged:]


@pytest.fixture
def browse(browser):
    """Opens an address as a new user. The console must stay quiet, and the network local."""
    contexts, complaints = [], []

    def heard(message):
        # Streamlit finds its root by trying `_stcore` under the page's address first.
        if message.type in ("warning", "error") and "/_stcore/" not in message.location["url"]:
            complaints.append(message.text)

    def start(url, viewport=_LAPTOP):
        contexts.append(context := browser.new_context(viewport=viewport))
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("console", heard)
        page.on("pageerror", complaints.append)
        page.on("request", lambda r: r.url.startswith(_LOCAL) or complaints.append(r.url))
        page.goto(url)
        return page

    yield start
    for context in contexts:
        context.close()
    assert complaints == []


_LOCAL = ("http://127.0.0.1:", "file:", "blob:", "data:")
