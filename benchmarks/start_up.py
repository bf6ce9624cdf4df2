"""How soon a new process answers: a script, and a server."""

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

from playwright.sync_api import Browser

from benchmarks import rig
from benchmarks.measure import Row, in_turns, ratio_row

_PLAN = "import anomaly_core as lab; lab.plan(lab.preset('figure-1')).expected_cost"
_ROUNDS = 5


def interpreter() -> Iterator[Row]:
    scripts = (_PLAN, "import numpy, pandas")
    runs = [partial(subprocess.run, [sys.executable, "-c", code], check=True) for code in scripts]
    work = "A new interpreter imports the core and plans figure 1, against `import numpy, pandas`"
    ours, theirs = in_turns(*runs, rounds=11)
    yield ratio_row(work, ours, theirs, most=1.8)


def cold_server() -> Iterator[Row]:
    """Time a new server from its command to the first chart, in a browser with an empty cache."""
    with rig.chromium() as browser:
        laps = [
            (
                _first(browser, rig.DASHBOARD, "", ".board .row"),
                _first(browser, rig.DASHBOARD, "compare_policies", ".js-plotly-plot .bars"),
                _first(browser, rig.BARE, "?charts=1", ".js-plotly-plot .scatterlayer .trace"),
            )
            for _ in range(_ROUNDS)
        ]
    *ours, bare = map(median, zip(*laps, strict=True))
    for title, seconds in zip(("Overview", "Compare policies"), ours, strict=True):
        work = f"A cold server to its first chart on {title}, against a bare page"
        yield ratio_row(work, seconds, bare, most=1.3)


def _first(browser: Browser, command: Sequence[str], path: str, chart: str) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, started = context.new_page(), time.perf_counter()
        with rig.serving(command) as server:
            page.goto(server.url + path)
            page.locator(chart).first.wait_for(state="attached")
            return time.perf_counter() - started
