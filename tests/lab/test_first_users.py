import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from anomaly_core import preset
from anomaly_lab.shell.navigation import PAGES
from benchmarks import rig
from benchmarks.client import visiting


@pytest.mark.parametrize("path", PAGES.values())
def test_a_page_preloads_before_it_imports_anything_else_of_ours(root, path):
    ours = [line for line in (root / path).read_text("utf-8").splitlines() if " anomaly_" in line]
    assert ours[0].startswith("import anomaly_lab.preload")


def test_a_class_opens_a_fresh_server_all_at_once(root):
    async def faults(url, page):
        async with visiting(url, page, preset("shop")) as user:
            return user.faults

    async def together(url):
        pages = ["" if path == "app.py" else Path(path).stem for path in PAGES.values()]
        return await asyncio.gather(*(faults(url, page) for page in pages if "paper" not in page))

    command = [sys.executable, "-m", "streamlit", "run", str(root / "app.py"), "--server.port"]
    # In a thread of its own, since a browser test may have left an event loop running in this one.
    with rig.serving(command) as server, ThreadPoolExecutor(1) as thread:
        assert not any(thread.submit(asyncio.run, together(server.url)).result())
