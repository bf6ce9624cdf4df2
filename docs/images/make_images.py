"""Retake the README's pictures in Chromium: `python -m docs.images.make_images`."""

from io import BytesIO
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Browser, Page

from benchmarks import rig

_HERE = Path(__file__).parent
_MILLISECONDS = {"opening": 2000, "reading": 110, "find": 1100, "ending": 3500}


def main() -> None:
    with rig.chromium() as browser, rig.serving() as server:
        overview = _open(browser, server.url, ".board .row", 1366, 768)
        overview.screenshot(path=_HERE / "overview.png")
        run = _open(browser, f"{server.url}live_run", ".player[data-run]", 1366, 768)
        run.locator(".scrub").fill("20")
        run.locator(".scrub").blur()
        run.screenshot(path=_HERE / "live-run.png")
        _film(_open(browser, f"{server.url}live_run?present=1", ".player[data-run]", 1024, 640))


def _open(browser: Browser, url: str, exhibit: str, width: int, height: int) -> Page:
    page = browser.new_page(viewport={"width": width, "height": height}, reduced_motion="reduce")
    page.set_default_timeout(120_000)
    page.goto(url)
    page.locator(exhibit).first.wait_for()
    page.locator("[data-test-script-state=notRunning]").wait_for()
    page.wait_for_load_state("networkidle")
    return page


def _film(page: Page) -> None:
    """A frame for each step of the opening run. Those with something to read stay longer."""
    player, frames, durations = page.locator(".player"), [], []
    page.add_style_tag(content=".presenter { visibility: hidden }")
    page.locator(".controls").evaluate("controls => (controls.style.display = 'none')")
    last = int(page.locator(".scrub").get_attribute("max") or 0)
    for step in range(last + 1):
        picture = Image.open(BytesIO(player.screenshot())).convert("RGB")
        frames.append(ImageOps.expand(picture, 12, "white"))
        line = page.locator(".narration").inner_text()
        kind = "find" if "leak stops" in line or "wait cost" in line else "reading"
        durations.append(_MILLISECONDS[{0: "opening", last: "ending"}.get(step, kind)])
        page.keyboard.press("ArrowRight")
    # With one palette for all frames, each stores only the pixels that changed.
    sheet = Image.new("RGB", (frames[0].width, 3 * frames[0].height))
    for row, frame in enumerate((frames[0], frames[last // 3], frames[last])):
        sheet.paste(frame, (0, row * frame.height))
    palette = sheet.quantize(64, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        _HERE / "live-run.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
