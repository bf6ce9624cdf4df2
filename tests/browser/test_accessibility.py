"""Every page in both themes under axe-core, and at the width of a phone."""

from contextlib import suppress

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import TimeoutError, expect

from anomaly_lab.layout.navigation import PAGES

_WIDE, _PHONE = ("light", "rgb(255, 255, 255)", 1366), ("dark", "rgb(17, 22, 21)", 390)
_DRAWN = """() => [...document.querySelectorAll(".plotter")].every((c) => c.querySelector("svg"))
  && !document.body.innerText.includes("Loading the chart")
  && document.getAnimations().every((animation) => animation.playState !== "running")"""
# Text that reaches past the window. Code, text for screen readers and the page links may: the
# links form one row that scrolls.
_CLIPPED = """() => [...document.querySelectorAll("[data-testid=stMain] :is(p, h2, th, td, text)")]
  .filter((text) => text.checkVisibility() && !text.closest("canvas, .katex-mathml, .st-key-bar"))
  .filter((text) => text.getBoundingClientRect().right > innerWidth + 1)
  .map((text) => text.textContent)"""
_SERIOUS = """async (rules) => (await axe.run({ resultTypes: ["violations"], ...rules }))
  .violations
  .filter(({ impact }) => impact === "serious" || impact === "critical")
  .flatMap(({ nodes }) => nodes.map((node) => `${node.html}: ${node.failureSummary}`))"""


def test_no_page_has_a_serious_finding_or_clips_its_text(browse, server):
    page = browse(server.url + "lessons?lesson=order&guess-order=same")
    page.evaluate(Axe().axe_script)  # once, since a page's link does not reload the document
    app, looks = page.get_by_test_id("stApp"), [_WIDE, _PHONE]
    for title in reversed(PAGES):
        page.get_by_role("link", name=title, exact=True).click()
        expect(page).to_have_title(f"{title} · Anomaly Lab")
        expect(app).to_have_attribute("data-test-script-state", "notRunning")
        for look in looks:
            theme, background, width = look
            page.emulate_media(color_scheme=theme, reduced_motion="reduce")
            page.set_viewport_size({"width": width, "height": 768})
            expect(app).to_have_css("background-color", background)
            page.wait_for_function(_DRAWN)
            with suppress(TimeoutError):  # the assertion below names the text
                page.wait_for_function(f"({_CLIPPED})().length === 0")
            assert page.evaluate(_CLIPPED) == [], (title, width)
            assert page.locator(".st-key-bar").bounding_box()["height"] < 56  # one row
            rules = {"runOnly": ["color-contrast"]} if look == _PHONE else {}
            assert page.evaluate(_SERIOUS, rules) == [], (title, theme)
        looks.reverse()  # so that each page costs one change of look
