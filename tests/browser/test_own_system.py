"""A newcomer types a system into the grid, and hands in its report."""

import re

from playwright.sync_api import expect

from tests.browser.steps import finished

A4_TEXT_WIDTH, FIFTH_ROW = 680, 192  # pixels


def test_typing_copying_and_removing_rows_and_then_a_report(browse, server, tmp_path):
    page = browse(f"{server.url}what_if?tab=sensitivity")
    page.get_by_role("button", name="Start from blank").first.click()
    editor = page.locator(".st-key-editor")
    expect(editor).to_contain_text("as soon as one row is complete")
    expect(page.get_by_role("tab", name="Sensitivity")).to_be_hidden()
    assert not re.search("family|LLR|Poisson|θ", editor.inner_text(), re.IGNORECASE)

    grid = editor.get_by_test_id("stDataFrame")
    expect(grid.get_by_test_id("data-grid-canvas")).to_be_visible()
    grid.click(position={"x": 60, "y": FIFTH_ROW})  # under the four empty ones, which adds it
    cells = {"web": "its cost,", "$50": "its prior", "10%": "its normal", "4": "its abnormal"}
    for text, hint in (*cells.items(), ("8,5", None)):
        if text != "web":  # a new row opens its first cell by itself
            expect(grid.locator("td[aria-selected=true]")).to_have_text("")
            page.keyboard.press("Enter")
        page.locator(".gdg-input").fill(text)
        page.keyboard.press("Tab")
        if hint:
            expect(editor.get_by_test_id("stAlert")).to_contain_text(hint)
    ticks = page.locator(".js-plotly-plot").last.locator(".ytick")
    expect(ticks).to_have_text(["web"])

    table = editor.locator("[class*=st-key-component-table][data-stale=false]")
    for _ in range(2):  # what was typed outlasts a change of the columns
        finished(page)
        key = table.get_attribute("class")
        editor.get_by_text("More columns").click()
        expect(table).not_to_have_class(key)
        finished(page)  # until then the grid that it replaces is still in the page
        expect(grid.locator("td", has_text="8,5")).to_be_attached()

    for label, names in (("Copy", ["web", "web (2)"]), ("Remove", ["web (2)"])):
        press_in_fifth_row(page, grid, label)
        expect(ticks).to_have_text(names)
        finished(page)

    page.get_by_text("Share and export").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download report").click()
    name = download.value.suggested_filename
    assert re.fullmatch(r"web-2-\w{6}-what-if-sensitivity\.html", name)
    download.value.save_as(tmp_path / name)
    report = browse((tmp_path / name).as_uri())
    expect(report.locator(".modebar-btn")).to_have_count(2)  # a camera for each chart, no cloud
    expect(report.locator("td").nth(5)).to_have_text("8.5")
    report.emulate_media(media="print")
    report.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 900})
    assert report.evaluate("document.documentElement.scrollWidth") == A4_TEXT_WIDTH


def press_in_fifth_row(page, grid, label):
    """The grid is a canvas, and its two button columns are the last, equally wide."""
    expect(grid.locator("td", has_text=label).first).to_be_attached()
    box = grid.bounding_box()
    x, y = box["x"] + box["width"] - (205 if label == "Copy" else 68), box["y"] + FIFTH_ROW
    page.mouse.move(x, y, steps=3)
    page.mouse.click(x, y, delay=50)
