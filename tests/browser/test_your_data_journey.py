"""Your data, with a mouse."""

from playwright.sync_api import expect
from pytest import approx

from tests.browser.steps import enter, finished, upload


def heading(page, text):
    expect(page.get_by_test_id("stMain").get_by_role("heading").first).to_contain_text(text)
    finished(page)


def panel(page, chart):
    return page.get_by_role("figure", name=chart).locator(".nsewdrag").first


def drag(page, chart, start, end):
    panel(page, chart).hover()
    box = panel(page, chart).bounding_box()
    y = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + start * box["width"], y)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], y, steps=5)
    page.mouse.up()


def test_dragging_marks_the_incident_and_the_baseline_and_an_alarm_locates(browse, server):
    page = browse(server.url + "your_data?whole=1&budget=0")
    heading(page, "payments went up")
    drag(page, "The log and its incident", 0.5, 0.7)
    heading(page, "Nobody changed")

    page.get_by_role("tab", name="Watch").click()
    heading(page, "3 alarms")
    ends = [page.get_by_role("spinbutton", name=name) for name in ("Baseline from", "to row")]
    drag(page, "Alarms over the series", 0.6, 0.1)
    expect(page.get_by_text("come before the baseline")).to_be_visible()
    expect(ends[0]).not_to_have_value("1")
    expect(ends[1]).not_to_have_value("108")
    assert [int(box.input_value()) for box in ends] == approx([36, 216], abs=5)
    expect(page.locator(".selectionlayer path")).to_have_count(0)

    heading(page, "3 alarms")
    alarm = page.locator('.cartesianlayer .point[style*="rgb(224, 102, 26)"]').first
    alarm.hover(force=True)
    expect(page.get_by_text("Click to find what broke here")).to_be_visible()
    alarm.click(force=True)
    heading(page, "payments went up to")


def test_the_slammer_worm_is_replayed_with_switching(browse, server, real_data):
    page = browse(server.url + "your_data?tab=replay")
    heading(page, "of 8 components declared abnormal")
    upload(page, real_data / "slammer.csv")
    heading(page, "of 3 components declared abnormal")
    expect(page.get_by_role("spinbutton", name="to row")).to_have_value("2160")
    page.get_by_role("combobox", name="Policy").click()
    page.get_by_role("option", name="Switching").click()
    page.wait_for_url("**policy=switching**")
    page.get_by_role("spinbutton", name="Start at row").fill("3230")
    page.keyboard.press("Enter")
    heading(page, "3 of 3 components declared abnormal")


def test_a_whole_dashboard_export_gets_a_one_screen_answer_by_service(browse, server, real_data):
    page = browse(server.url + "your_data")
    heading(page, "payments went up")
    upload(page, real_data / "tables/boutique_all.csv")
    heading(page, "Say about when")
    enter(page, "Until", "846")
    page.wait_for_url("**until=846**")
    enter(page, "Trouble began about", "841")
    heading(page, "frontend")  # the service into which this fault was injected
    for words in ("Changed, largest first: frontend (", "Not sure, but these stand out most"):
        expect(page.get_by_text(words)).to_be_in_viewport(ratio=1)


def test_an_archive_is_charted_after_another_users_oversized_workbook(browse, server, root):
    exports = root / "tests/core/reading/exports"
    first, second = (browse(server.url + "your_data") for _ in range(2))
    heading(first, "payments went up")
    upload(first, exports / "oversized/one_string_many_cells.xlsx")
    expect(first.get_by_test_id("stAlertContentError")).to_contain_text("one_string_many_cells")

    heading(second, "payments went up")
    upload(second, exports / "tools/file_per_host.zip")
    heading(second, "Say about when")
    chart = second.get_by_role("figure", name="The log and its incident")
    expect(chart.locator(".scatterlayer .js-line")).to_have_count(3)
    for host in ("cart", "search", "ledger"):
        expect(chart).to_contain_text(host)
