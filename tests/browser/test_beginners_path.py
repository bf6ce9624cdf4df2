import re

from playwright.sync_api import expect

from anomaly_lab.views.lessons import LESSONS
from tests.browser.waiting import heading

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

    def press(name):
        page.get_by_role("button", name=name).click()

    page.get_by_role("link", name="New here").click()
    for question, choice, answer in (
        ("How long does it take", "A few fewer", "past the upper boundary"),
        ("Where would you look first?", "Costliest first", "You were right"),
        ("Which of two goes first?", "The database", "With the cache first we lose $667"),
    ):
        heading(page, question)
        expect(page.get_by_text(answer)).to_have_count(0)
        press(choice)
        expect(page.get_by_text(answer)).to_be_visible()
        expect(page.locator(".js-plotly-plot .point").first).to_be_attached()
        press("Next lesson")

    heading(page, "Your turn")
    rows = [row.split("\t") for row in page.locator(".facts tbody tr").all_inner_texts()]
    figures = {name: [float(re.sub("[^0-9.]", "", x)) for x in rest] for name, *rest in rows}
    order = sorted(figures, key=lambda n: figures[n][0] * figures[n][1] / figures[n][2])[::-1]
    for count, name in enumerate([order[1], order[0], *order[2:]], 1):  # one slip, at the front
        press(name)
        expect(page).to_have_url(re.compile(rf"order=(\w+(%2C|,)){{{count - 1}}}{name}"))
    heading(page, "more than the best one")
    expect(page.locator(".gtitle")).to_contain_text(["Your order: $", "Index order: $"])
    press("Make that swap")
    heading(page, "You found the index order")

    press("Glossary")
    page.get_by_label("Find a word").fill("regret")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").locator("strong")).to_have_text(["Regret"])


def test_a_clicker_presents_every_lesson_without_scrolling(browse, server):
    page = browse(server.url + "lessons?present=1")
    expect(page.get_by_role("group", name="Presenter mode")).to_be_visible()
    title, before = page.get_by_role("heading", level=2), ""
    sizes = [(1920, 1080), (1366, 768)]
    for slug in LESSONS:
        for asking in (True, False):
            expect(title).not_to_have_text(before)
            heading(page, before := title.inner_text())
            assert before.endswith("?") == asking or slug == "game"
            sizes.reverse()  # so that each slide costs one change of size
            for width, height in sizes:
                page.set_viewport_size({"width": width, "height": height})
                page.wait_for_function(_FILLS)
            page.keyboard.press("PageDown")
    expect(page).to_have_url(re.compile(f"lesson={slug}"))
