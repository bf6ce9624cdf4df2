"""The opening: one component is moved, and the order follows."""

from playwright.sync_api import expect

from anomaly_core import plan, preset, vary
from anomaly_core.storage import to_token
from tests.browser.steps import download, svg_texts

SHOP = preset("shop")
SLIDERS = ["Components, K", "Prior, π", "Cost per step, c", "mean, θ⁰", "mean, θ¹", "α", "β"]

COUNT_GLIDES = """() => {
    const animate = Element.prototype.animate;
    window.glides = 0;
    Element.prototype.animate = function (...given) {
        window.glides += this.matches(".row");
        return animate.apply(this, given);
    };
}"""


def shows(page, scenario):
    """The order and its cost, which comes only with the server's answer."""
    result = plan(scenario)
    expect(page.locator(".board h3")).to_contain_text(f"${result.expected_cost:,.0f} on average")
    expect(page.locator(".board .name")).to_have_text(result.order)


def drag(page, element, to, share=0.5):
    """To this share of the width of `to`. The button stays down."""
    element.hover()  # which waits until it has stopped gliding
    box = to.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=4)


def test_one_components_slider_reorders_the_shop(browse, server):
    page = browse(server.url)
    shows(page, SHOP)
    sidebar = page.get_by_test_id("stSidebar")
    for label in SLIDERS:
        expect(sidebar.get_by_test_id("stSlider").filter(has_text=label)).to_be_in_viewport(ratio=1)
    expect(page.locator(".policy.own")).to_be_in_viewport(ratio=1)
    page.evaluate(COUNT_GLIDES)

    page.locator(".board .row", has_text="checkout").locator(".bar").last.click()
    expect(page.locator(".picked .mark.rises")).to_have_text(["▲ 27.8%", "▲ $376", "▲ 13.5"])
    prior = sidebar.get_by_role("slider", name="Prior, π")
    expect(prior).to_have_count(1)
    for chance in (0.2, 0.25, 0.3):
        prior.press("ArrowRight")
        shows(page, likelier := vary(SHOP, "prior", chance, "checkout"))
    assert plan(likelier).order[:3] == ["search", "checkout", "login"]
    assert page.evaluate("glides") > 0

    # The handle on the bar reorders the rows while it is still held.
    handle = page.get_by_role("slider", name="Cost if abnormal of checkout")
    drag(page, handle, handle, 1)
    expect(page.locator(".board .name").first).to_have_text("checkout")
    expect(page.get_by_role("heading", name="Test the search service first")).to_be_visible()
    page.mouse.up()
    shows(page, costlier := vary(likelier, "cost", 500, "checkout"))
    expect(page.get_by_role("heading", name="Test the checkout service first")).to_be_visible()

    page.emulate_media(reduced_motion="reduce")
    glides = page.evaluate("glides")
    handle.press("Home")
    shows(page, vary(likelier, "cost", 0, "checkout"))
    expect(handle).to_be_focused()
    assert page.evaluate("glides") == glides
    page.get_by_role("button", name="Undo").click()
    shows(page, costlier)

    assert download(page, "PNG").read_bytes().startswith(b"\x89PNG")
    assert set(SHOP.names) < set(svg_texts(download(page, "SVG")))

    # An order of one's own, by dragging, by a key and by a click.
    def chip(name):
        return page.get_by_role("slider", name=f"Place of {name} in")

    drag(page, chip("search"), chip("cart"))
    page.mouse.up()
    chip("cart").press("End")
    chip("images").click()
    own = ["images", "checkout", "search", "login", "reviews", "shipping", "cart"]
    expect(page.locator(".own .number")).to_have_text(f"${plan(costlier).cost(own).value:,.0f}")
    page.reload()
    expect(page.locator(".own .chip")).to_have_text(own)
    expect(page.locator(".row.picked .name")).to_have_text("checkout")


def test_awkward_names_stay_text_and_a_slide_or_a_phone_holds_the_board(browse, server, awkward):
    page = browse(f"{server.url}?present=1&s={to_token(awkward)}")
    expect(page.locator(".board .name")).to_have_text(plan(awkward).order)
    page.get_by_role("button", name="<a href=x>", exact=True).press("Enter")
    page.get_by_role("slider", name="Chance it is abnormal of <a href=x>").press("End")
    expect(page.get_by_role("heading", name="Test <a href=x> first")).to_be_visible()
    for width, height in ((1366, 768), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(
            "board => Math.abs(board.getBoundingClientRect().width / innerWidth - 0.95) < 0.05",
            arg=page.locator(".board").element_handle(),
        )
        expect(page.locator(".board")).to_be_in_viewport(ratio=1)
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        "b => [...b.querySelectorAll('*')].every(e => e.getBoundingClientRect().right <= 390)",
        arg=page.locator(".board").element_handle(),
    )
