"""In Chromium: from a moved slider to redrawn charts, and the frames of a long run."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Browser, Page

from anomaly_core import vary
from anomaly_core.model.presets import figure_1
from anomaly_core.storage.links import to_token
from benchmarks import rig
from benchmarks.measure import Row, ratio_row

_HERE = Path(__file__).parent
_PAGES = {"Overview": "", "Live run": "live_run", "Compare policies": "compare_policies"}
_MOST_UNTIL_COMPLETE = {"Overview": 1.3, "Live run": 1.75, "Compare policies": 2.43}
_MOVES = 16

_FRAME_TIMES = """async (count) => {
  const stamps = [];
  while (stamps.length <= count) stamps.push(await new Promise(requestAnimationFrame));
  return stamps.slice(1).map((stamp, k) => stamp - stamps[k]);
}"""


def redraw() -> Iterator[Row]:
    """Time the response to the α slider, which makes all 20 tests new and so is the slowest."""
    with rig.chromium() as browser, rig.serving(rig.BARE) as bare:
        for title, path in _PAGES.items():
            with rig.serving() as server:
                ours = _open(browser, f"{server.url}{path}?s={to_token(figure_1(20))}")
                ours.get_by_text("Share and export").wait_for()
                charts = ours.locator(".js-plotly-plot, .player canvas.system, .board").count()
                theirs = _open(browser, f"{bare.url}?charts={charts}")
                laps = [(_lap(ours, "α"), _lap(theirs, "Value")) for _ in range(_MOVES)]
                ours.close()
                theirs.close()
            (first, last), (_, other) = np.median(laps[1:], axis=0) / 1e3  # one lap warms up
            work = f"Slider to the first updated exhibit on {title}, against a bare page"
            yield ratio_row(work, first, other, most=1.3)
            work = f"The same, until {title} is complete"
            yield ratio_row(work, last, other, _MOST_UNTIL_COMPLETE[title])


def playback() -> Iterator[Row]:
    with rig.chromium() as browser, rig.serving() as server:
        scenario = vary(figure_1(50), "ratio", 1.04)
        page = _open(browser, f"{server.url}live_run?s={to_token(scenario)}")
        page.get_by_text("Share and export").wait_for()
        idle = median(page.evaluate(_FRAME_TIMES, 60))
        steps = int(page.get_by_label("Time", exact=True).get_attribute("max") or 0)
        page.get_by_label("Time", exact=True).fill(str(steps * 3 // 4))
        page.get_by_role("button", name="Play").click()
        frames = sorted(page.evaluate(_FRAME_TIMES, 200))
    yield Row(
        f"Frame time late in a run of {steps:,} steps at K = 50, against a still page",
        f"{median(frames):.1f} ms / {idle:.1f} ms = {median(frames) / idle:.2f}; "
        f"95th percentile {frames[190]:.0f} ms",
        "smooth: at most 2",
        median(frames) <= 2.05 * idle,
    )


def _open(browser: Browser, url: str) -> Page:
    # With motion, the clock would run on while rows glide or a run plays.
    page = browser.new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    page.add_init_script(path=_HERE / "stopwatch.js")
    page.goto(url)
    page.locator(".js-plotly-plot, .player[data-run], .board .row").first.wait_for()
    page.evaluate("lap()")
    return page


def _lap(page: Page, slider: str) -> list[float]:
    page.get_by_role("slider", name=slider).press("ArrowLeft")
    return list(page.evaluate("lap()"))
