import re

import pytest
from playwright.sync_api import expect

from anomaly_core import preset
from anomaly_core.model import PRESETS, slide
from anomaly_core.storage.links import to_token
from tests.browser.steps import finished, heading


class Line:
    """The connection to the server, whose answers can be held back."""

    def __init__(self, page):
        self.page, self.held, self.sent = page, None, 0
        page.route_web_socket("**/stream", self._join)

    def _join(self, browser):
        self.browser, server = browser, browser.connect_to_server()
        server.on_message(lambda m: browser.send(m) if self.held is None else self.held.append(m))
        browser.on_message(lambda m: (server.send(m), setattr(self, "sent", self.sent + 1)))

    def until(self, condition):
        for _ in range(1_200):
            if condition():
                return
            self.page.wait_for_timeout(50)
        pytest.fail("The server did not answer.")

    def release(self):
        while self.held:
            self.browser.send(self.held.pop(0))
        self.held = None


@pytest.mark.parametrize(
    ("slider", "parameter", "value", "reading", "count"),
    [("Prior, π", "prior", 0.85, "85%", 6), ("Components, K", "components", 11, 11, 11)],
)
def test_a_move_on_outdated_controls_keeps_the_preset_chosen_before(
    browse, server, slider, parameter, value, reading, count
):
    page = browse("data:,")
    line = Line(page)
    page.goto(f"{server.url}?s={to_token(preset('figure-1'))}")
    expect(page.get_by_text("Share and export")).to_be_visible()
    line.held = []
    page.get_by_role("combobox", name="Scenario").click()
    page.get_by_role("option", name="Paper, figure 2").click()
    line.until(lambda: any(b"Share and export" in message for message in line.held))
    sent = line.sent
    page.get_by_role("slider", name=slider).press("ArrowRight")
    line.until(lambda: line.sent > sent)
    line.release()

    token = to_token(slide(preset("figure-2"), parameter, value, None))
    expect(page).to_have_url(f"{server.url}?seed={PRESETS['figure-2'].seed}&s={token}")
    finished(page)
    for name, shown in ((slider, reading), ("Components, K", count)):
        expect(page.get_by_role("slider", name=name)).to_have_attribute(
            "aria-valuetext", str(shown)
        )


def test_controls_that_load_late_do_not_reset_the_scenario_of_a_link(browse, server):
    page, held = browse("data:,"), []
    page.route(re.compile(r"/(Selectbox|ButtonGroup|Slider)\."), lambda route: held.append(route))
    page.goto(f"{server.url}?s={to_token(preset('figure-1b'))}")
    heading(page, "Test node-10 first")
    page.get_by_text("Table and files").click()
    expect(page.get_by_text("Edit the component table")).to_be_visible()
    assert held
    for route in held:
        route.continue_()
    expect(page.get_by_role("combobox", name="Scenario")).to_be_visible()
    page.get_by_text("Edit the component table").click()
    expect(page.get_by_text("Your components.")).to_be_visible()
    heading(page, "Test node-10 first")
    assert to_token(preset("figure-1b")) in page.url
