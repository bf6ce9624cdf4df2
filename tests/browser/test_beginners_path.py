import re

from playwright.sync_api import expect

from anomaly_core import trace
from anomaly_lab.views.lessons import LESSONS, probe_game
from tests.browser.steps import heading, press

# The slide is enlarged, fills the window one way or the other, and needs no scrolling.
_FILLS = """() => {
  const slide = document.querySelector(".st-key-exhibits"), box = slide.getBoundingClientRect();
  const room = document.querySelector(".presenter").getBoundingClientRect().top;
  const large = box.width / slide.offsetWidth > innerWidth / 1200;
  return large && box.bottom <= room + 1 && box.bottom > 0.7 * room
    && box.width > 0.85 * innerWidth;
}"""


def test_a_beginner_walks_from_the_overview_to_the_best_order(browse, server):
    page = browse(server.url)

    page.get_by_role("link", name="New here").click()
    for question, choice, answer in (
        ("How long does it take", "A few fewer", "past the upper boundary"),
        ("What does one reading tell us?", "About as often", "times as common if abnormal"),
        ("Where should the boundary be?", "About 100 times", "The test stops at a ratio of"),
        ("Where would you look first?", "Costliest first", "You were right"),
        ("Which of two goes first?", "The database", "Testing the cache first costs $550"),
    ):
        heading(page, question)
        expect(page.get_by_text(answer)).to_have_count(0)
        press(page, choice)
        expect(page.get_by_text(answer)).to_be_visible()
        expect(page.locator(".js-plotly-plot .point").first).to_be_attached()
        press(page, "Next lesson")

    heading(page, "Your turn")
    rows = [row.split("\t") for row in page.locator(".facts tbody tr").all_inner_texts()]
    figures = {name: [float(re.sub("[^0-9.]", "", x)) for x in rest] for name, *rest in rows}
    order = sorted(figures, key=lambda n: figures[n][0] * figures[n][1] / figures[n][2])[::-1]
    for count, name in enumerate([order[1], order[0], *order[2:]], 1):  # one slip, at the front
        press(page, name)
        expect(page).to_have_url(re.compile(rf"order=(\w+(%2C|,)){{{count - 1}}}{name}"))
    heading(page, "more than the best one")
    expect(page.locator(".gtitle")).to_contain_text(["Your order: $", "Index order: $"])
    press(page, "Make that swap")
    heading(page, "You found the index order")

    press(page, "Next lesson")
    heading(page, "you are the probe")
    for minute in (1, 2):
        press(page, "Read web")
        expect(page.get_by_text(f"Minute {minute}.")).to_be_visible()
    page.locator(".st-key-probe-web").get_by_role("button", name="Declare abnormal").click()
    expect(page.get_by_text("web: declared abnormal")).to_be_visible()
    press(page, "Let the SPRT finish")
    index_cost = trace(probe_game.SCENARIO, seed=5).cost
    heading(page, f"The index order: ${index_cost:,.0f}")
    expect(page.locator(".outcomes tbody tr").first).to_contain_text("at minute 2,")
    press(page, "Next lesson")
    heading(page, "Recap")

    press(page, "Glossary")
    page.get_by_label("Find a word").fill("regret")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").locator("strong")).to_have_text(["Regret"])


def test_a_clicker_presents_every_lesson_without_scrolling(browse, server):
    page = browse(server.url + "lessons?present=1")
    expect(page.get_by_role("group", name="Presenter mode")).to_be_visible()
    title, before = page.get_by_role("heading", level=2), ""
    sizes = [(1920, 1080), (1366, 768)]
    for slug in LESSONS:
        for asking in (False,) if slug == "recap" else (True, False):
            expect(title).not_to_have_text(before)
            heading(page, before := title.inner_text())
            assert before.endswith("?") == asking or slug in ("game", "probe")
            sizes.reverse()  # so that each slide costs one change of size
            for width, height in sizes:
                page.set_viewport_size({"width": width, "height": height})
                page.wait_for_function(_FILLS)
            page.keyboard.press("PageDown")
    expect(page).to_have_url(re.compile(f"lesson={slug}"))
