"""The pages of charts on a projector, and a chart saved for a slide."""

from playwright.sync_api import expect

from tests.browser.steps import download, heading, svg_texts

HEADLINES = {
    "paper_results": "claims hold",
    "single_test": "If checkout is abnormal",
    "what_if": "The expected cost",
    "compare_policies": "The index order costs",
}


def test_each_page_is_a_slide_whose_sliders_open_by_a_key(browse, server):
    page = browse("data:,")
    for path, headline in HEADLINES.items():
        page.goto(f"{server.url}{path}?present=1")
        heading(page, headline)
        expect(page.get_by_role("group", name="Presenter mode")).to_be_visible()
        expect(page.get_by_role("link", name="Overview")).to_be_hidden()
        expect(page.get_by_test_id("stSidebar")).to_be_hidden()
        expect(page.locator(".js-plotly-plot").first).to_be_in_viewport(ratio=0.99)

    assert "Index order" in svg_texts(download(page, "Save as SVG"))
    before = page.get_by_role("heading", name=headline).inner_text()
    page.keyboard.press("s")
    page.get_by_role("slider", name="Probes at once").press("ArrowRight")
    expect(page.get_by_role("heading", name=headline)).not_to_have_text(before)
