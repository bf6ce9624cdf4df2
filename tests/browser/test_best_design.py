"""An analyst goes from a blank table to a priced design and one report."""

from playwright.sync_api import expect

from anomaly_core import Scenario, optimize
from anomaly_core.model import components
from tests.browser.steps import download, enter, finished, heading, press

NAMES = ["web", "db", "dns", "mail", "queue"]
COLUMNS = {
    "cost": [10, 200, 40, 5, 80],
    "prior": [0.3, 0.1, 0.2, 0.5, 0.25],
    "theta0": [5, 2, 3, 4, 6],
    "theta1": [10, 6, 9, 8, 9],
}
PRICES = {"Cost of a false alarm": "$500", "Cost of a miss": "20,000", "Cost of a probe": "20"}


def test_five_components_are_priced_optimized_and_reported(browse, server):
    parts = components(NAMES, **COLUMNS, false_alarm_cost=500, miss_cost=20_000)
    best = optimize(Scenario(components=parts, probe_cost=20))
    total = f"${best.total_cost:,.0f}"
    assert best.scenario.probes > 1

    page = browse(server.url + "what_if?tab=design")
    press(page, "Start from blank")
    press(page, "Paste rows")
    rows = "\n".join("\t".join(map(str, row)) for row in zip(NAMES, *COLUMNS.values(), strict=True))
    page.get_by_role("textbox", name="Rows from a spreadsheet").fill(rows)
    press(page, "Add these rows")
    heading(page, "say what a wrong verdict costs")
    page.keyboard.press("Escape")
    press(page, "Close")
    expect(page.locator(".st-key-editor")).to_have_count(0)
    for label, price in PRICES.items():
        finished(page)
        before = page.url
        enter(page, label, price)
        expect(page).not_to_have_url(before)

    heading(page, f"from ${best.present_total_cost:,.0f} to {total}")
    expect(page.get_by_text("a second probe pays")).to_be_visible()
    press(page, "Apply the best design")
    heading(page, "This is already the best design")
    probes = page.get_by_role("slider", name="Probes at once")
    expect(probes).to_have_attribute("aria-valuetext", str(best.scenario.probes))

    page.get_by_role("tab", name="What could go wrong?").click()
    heading(page, "If your guesses are off")
    page.get_by_text("Include in the report").click()
    page.wait_for_url("**include=guesses**")
    page.get_by_role("tab", name="Report").click()
    file = download(page, "Download the study")
    report = browse(file.rename(file.with_suffix(".html")).as_uri())
    for words in (*NAMES, "20,000", total, "a second probe pays", "If your guesses are off"):
        expect(report.locator("body")).to_contain_text(words)
    expect(report.locator(".js-plotly-plot .main-svg").first).to_be_visible()
