import asyncio
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from anomaly_core import preset
from anomaly_lab.layout.navigation import PAGES
from benchmarks import rig
from benchmarks.client import visiting


@pytest.mark.parametrize("path", PAGES.values())
def test_a_page_preloads_before_it_imports_numpy_or_anything_of_ours(root, path):
    source = (root / path).read_text("utf-8")
    imported = re.findall(r"^(?:import|from) (anomaly_\S+|numpy|pandas)", source, re.MULTILINE)
    assert imported[0] == "anomaly_lab.preload"


def test_the_server_takes_one_blas_thread_unless_told_otherwise():
    code = """
import os, sys, anomaly_lab.cli.server, streamlit.web.cli
assert "numpy" not in sys.modules
import anomaly_lab.preload
print(os.environ["OPENBLAS_NUM_THREADS"], os.environ["OMP_NUM_THREADS"])
"""
    env = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    said = subprocess.check_output([sys.executable, "-c", code], env=env | {"OMP_NUM_THREADS": "3"})
    assert said.split() == [b"1", b"3"]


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
