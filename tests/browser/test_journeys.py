import re

from playwright.sync_api import expect

from anomaly_core import load_scenario, preset, read_log
from anomaly_core.storage.links import to_token
from tests.browser.steps import download, heading, upload

FIGURE_1 = to_token(preset("figure-1"))


def test_a_slider_moves_the_results_which_follow_to_other_pages_and_browsers(browse, server):
    page = browse(f"{server.url}?seed=0&s={FIGURE_1}")
    heading(page, "Test node-10 first")
    page.get_by_role("slider", name="Components, K").press("ArrowRight")
    heading(page, "Test node-11 first")
    page.get_by_role("link", name="What if").click()
    page.get_by_role("radio", name="Sensitivity").click()
    heading(page, "depends most")
    page.get_by_role("tab", name="What could go wrong?").click()
    page.get_by_role("radio", name="What if I am wrong?").click()
    heading(page, "the plan costs")
    page.get_by_role("link", name="Live run").click()
    heading(page, "this run")
    page.get_by_role("button", name="New run").click()
    expect(page).to_have_url(re.compile("live_run.*seed=1"))
    heading(page, "this run")
    page.get_by_role("combobox", name="Rival policy").click()
    page.get_by_role("option", name="Switching").click()
    expect(page.locator(".player canvas.system")).to_have_attribute(
        "aria-label", re.compile("Switching")
    )
    run = page.locator(".player").get_attribute("data-run")
    expect(browse(page.url).locator(".player")).to_have_attribute("data-run", run)


def test_controls_show_their_values_after_every_page_switch(browse, server):
    page = browse(server.url + "what_if?seed=7&tab=wrong&s=" + FIGURE_1)
    heading(page, "instead of")
    normal = page.get_by_role("slider", name="True normal mean")
    normal.press("ArrowRight")
    for link, text in [("Live run", "this run"), ("Overview", "first"), ("What if", "instead of")]:
        page.get_by_role("link", name=link).click()
        heading(page, text)
        expect(page.get_by_role("slider", name="Components, K")).to_have_attribute(
            "aria-valuetext", "10"
        )
        if link == "Live run":
            expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("7")
    expect(normal).to_have_attribute("aria-valuetext", "101%")


def test_table_edits_all_land_and_reach_the_saved_file(browse, server):
    page = browse(f"{server.url}?seed=0&s={FIGURE_1}")
    heading(page, "Test node-10 first")
    page.get_by_text("Table and files").click()
    page.get_by_text("Edit the component table").click()
    expect(page.get_by_text("Your components.")).to_be_visible()
    expect(page.get_by_test_id("data-grid-canvas")).to_have_count(1)
    grid = page.get_by_test_id("stDataFrame").first
    for row, cost in ((0, "5000"), (2, "9000"), (4, "20000")):
        grid.click(position={"x": 170, "y": 52 + 35 * row})
        expect(grid.locator("td[aria-selected=true]")).to_have_text(str(10 * (row + 1)))
        page.keyboard.press("Enter")
        page.locator(".gdg-input").fill(cost)
        page.keyboard.press("Enter")
        heading(page, f"Test node-{row + 1} first")
    saved = load_scenario(download(page, "Save scenario"))
    assert [c.cost for c in saved.components[:5]] == [5000, 20, 9000, 40, 20000]


def test_names_stay_text_in_the_page_the_csv_and_the_offline_report(browse, server, awkward):
    page = browse(f"{server.url}?figures=1&s={to_token(awkward)}")
    heading(page, f"Test {awkward.names[-1]} first")
    expect(page.locator(".board .row .name")).to_have_count(len(awkward.names))
    assert page.locator("h2 a, .board a").count() == 0
    table = download(page, "Download CSV")
    assert ",'=1+1," in table.read_text(encoding="utf-8-sig")
    page.goto(f"{server.url}what_if?tab=baseline&pin={to_token(awkward)}&s={to_token(awkward)}")
    expect(page.locator(".js-plotly-plot .ytick")).to_contain_text(awkward.names[:-1])
    assert page.locator(".js-plotly-plot .ytick a").count() == 0
    image = download(page, "Save as PNG")
    assert image.read_bytes().startswith(b"\x89PNG")

    for path, shown in (("", "h2"), ("live_run", ".player[data-run]")):
        page = browse(f"{server.url}{path}?s={to_token(awkward)}")
        page.get_by_text("Share and export").click()
        file = download(page, "Download report")
        report = browse(file.rename(file.with_suffix(".html")).as_uri())
        expect(report.locator(shown).first).to_be_visible()
        expect(report.locator("td")).to_contain_text(awkward.names)


def test_an_uploaded_log_reaches_a_verdict(browse, server, tmp_path):
    counts = [(8 + row % 5) * (3 if row > 60 else 1) for row in range(1, 101)]
    (log := tmp_path / "mine.csv").write_text(
        "\n".join(["edge;core", *(f"{n};{9 + n % 3}" for n in counts)])
    )
    page = browse(server.url + "your_data?tab=fit&example=bursty")
    heading(page, "Test web first")
    upload(page, log)
    heading(page, "of 2 components")
    page.get_by_text("How it was read").click()
    as_read = download(page, "Download CSV")
    assert read_log(as_read).values["edge"].tolist() == counts
    page.get_by_role("tab", name="Replay a search").click()
    heading(page, "0 of 2 components declared abnormal")
    page.get_by_role("spinbutton", name="Start at row").fill("61")
    page.keyboard.press("Enter")
    heading(page, "1 of 2 components declared abnormal")
