import re

from playwright.sync_api import expect

from anomaly_core import plan, preset
from anomaly_core.model import slide

LIBRARY = re.compile("plotly.min.js")
PAGE, X_RANGE = "compare_policies", "chart => chart.layout.xaxis.range"


def chart_of(page):
    chart = page.locator(".js-plotly-plot").first
    expect(chart.locator(".xtick").first).to_be_visible()
    return chart


def drag(page, area, start, end):
    box = area.bounding_box()
    for share, then in ((start, page.mouse.down), (end, page.mouse.up)):
        page.mouse.move(box["x"] + share * box["width"], box["y"] + share * box["height"], steps=5)
        then()


def add_a_component(page):
    before = page.url
    page.get_by_role("slider", name="Components, K").press("ArrowRight")
    expect(page).not_to_have_url(before)


def shows_the_shop_of(chart, count):
    cost = plan(slide(preset("shop"), "components", count)).expected_cost
    expect(chart).to_contain_text(f"{cost:,.0f}")


def test_a_chart_changes_in_place_and_resets_to_its_latest_range(browse, server):
    page = browse(server.url + PAGE)
    chart = chart_of(page)
    element = chart.element_handle()
    first_range = chart.evaluate(X_RANGE)
    add_a_component(page)
    shows_the_shop_of(chart, 8)
    rows, latest_range = chart.locator(".ytick").count(), chart.evaluate(X_RANGE)
    assert latest_range != first_range
    assert element.evaluate("chart => chart.isConnected")
    area = chart.locator(".nsewdrag")
    for reset in (page.get_by_role("button", name="Reset axes").first.click, area.dblclick):
        drag(page, area, 0.3, 0.6)
        expect(chart.locator(".ytick")).not_to_have_count(rows)
        reset()
        expect(chart.locator(".ytick")).to_have_count(rows)
        assert chart.evaluate(X_RANGE) == latest_range


def test_a_chart_follows_the_theme_the_window_and_the_full_screen(browse, server):
    page = browse(server.url + PAGE)
    paper = chart_of(page).locator(".main-svg").first
    expect(paper).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(color_scheme="dark")
    expect(paper).to_have_css("background-color", "rgb(17, 22, 21)")
    before = paper.bounding_box()
    page.set_viewport_size({"width": 1166, "height": 768})
    page.wait_for_function(
        "([paper, width]) => paper.clientWidth < width - 150",
        arg=[paper.element_handle(), before["width"]],
    )
    page.get_by_role("button", name="Full screen").first.press("Enter")
    expect(paper).to_have_attribute("height", "768")
    page.get_by_role("button", name="Full screen").first.press("Enter")
    expect(paper).to_have_attribute("height", f"{before['height']:.0f}")


def test_a_move_made_while_the_library_loads_is_drawn(browse, server):
    page, held = browse("data:,"), []
    page.route(LIBRARY, lambda request: held.append(request))
    with page.expect_request(LIBRARY):
        page.goto(server.url + PAGE)
    add_a_component(page)
    add_a_component(page)
    (request,) = held
    request.continue_()
    shows_the_shop_of(chart_of(page), 9)


def test_without_our_library_streamlit_draws_the_charts(browser, server):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.route(LIBRARY, lambda request: request.abort())
        page.goto(server.url + PAGE)
        chart = page.get_by_test_id("stPlotlyChart").first
        shows_the_shop_of(chart, 7)
        add_a_component(page)
        shows_the_shop_of(chart, 8)
        expect(page.locator(".plotter")).to_have_count(0)
        tools = chart.locator(".modebar-btn").evaluate_all("all => all.map(b => b.ariaLabel)")
        assert tools and not re.search("cloud|share", str(tools), re.IGNORECASE)


def test_a_chart_shrinks_to_the_paper_when_printed(browse, server):
    page = browse(server.url + PAGE)
    chart = chart_of(page)
    page.emulate_media(media="print")
    last, place = chart.evaluate(
        """chart => {
            chart.parentNode.style.width = "500px";  // and no frame passes, as in printing
            return [chart.querySelector(".xtick:last-of-type"), chart.parentNode]
                .map(part => part.getBoundingClientRect().right)
        }"""
    )
    assert place - 150 < last < place
