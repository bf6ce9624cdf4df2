"""Work survives a link, Back, Undo, and a restart of the server."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from anomaly_core.storage import saved_from_json
from tests.browser.steps import finished

ROWS = "web\t10\t30%\t5\t10\ndb\t200\t10%\t2\t6\ndns\t40\t20%\t3\t9\nmail\t5\t50%\t4\t8"
SLIDERS = "[...document.querySelectorAll('input[type=range]')].map(s => s.ariaValueText).join()"
FILL_STORAGE = """() => {
  for (let size = 1 << 22, key = 0; size; ) {
    try { localStorage.setItem(key++, "x".repeat(size)) } catch { size >>= 1 }
  }
}"""
FORBID_STORAGE = """for (const method of ["getItem", "setItem"]) {
  const allowed = Storage.prototype[method];
  Storage.prototype[method] = function (key, ...rest) {
    if (key.startsWith("anomaly-lab")) throw new DOMException("", "SecurityError");
    return allowed.call(this, key, ...rest);
  };
}"""


def settled(page):
    expect(page.get_by_text("Share and export")).to_be_visible()
    finished(page)


def headline(page):
    return page.locator(".st-key-exhibits h2").first


def button(page, name):
    return page.get_by_role("button", name=name).first


def view(page):
    settled(page)
    return page.url, headline(page).inner_text(), page.evaluate(SLIDERS)


def assert_shows(page, seen):
    url, words, sliders = seen
    expect(page).to_have_url(url)
    expect(headline(page)).to_have_text(words)
    page.wait_for_function(f"said => {SLIDERS} === said", arg=sliders)
    settled(page)


def save(page, name):
    page.get_by_role("textbox", name="Save this scenario as").fill(name)
    page.keyboard.press("Enter")


def test_a_system_from_blank_is_never_lost(browse, installed):
    with installed() as server:
        page = browse(server.url)
        page.get_by_role("slider", name="Miss limit").wait_for()
        views, entries = [view(page)], page.evaluate("history.length")
        assert page.url == server.url

        def step(gesture, words):
            """Each makes exactly one entry in the history."""
            gesture()
            expect(page).not_to_have_url(views[-1][0])
            expect(headline(page)).to_contain_text(words)
            views.append(view(page))
            assert page.evaluate("history.length") == entries + len(views) - 1

        def paste():
            button(page, "Paste rows").click()
            page.get_by_role("textbox", name="Rows from a spreadsheet").fill(ROWS)
            button(page, "Add these rows").click()

        def sweep_the_prior():
            page.get_by_role("combobox", name="Parameter", exact=True).click()
            page.get_by_role("option", name="Prior").click()

        def tab(name):
            return page.get_by_role("tab", name=name).click

        step(button(page, "Start from blank").click, "Test the search service first")
        step(paste, "Test db first")
        page.keyboard.press("Escape")
        step(button(page, "Close").click, "Test db first")
        step(page.get_by_role("link", name="What if").click, "The expected cost")
        step(tab("Which scenario is better?"), "Pin a baseline")
        step(button(page, "Pin this scenario").click, "This is the baseline")
        costs = page.get_by_role("slider", name="Cost per").last
        step(lambda: costs.press("ArrowRight"), "The cost rises")
        against_baseline = views[-1][1]
        step(tab("What if an input changes?"), "The expected cost")
        step(sweep_the_prior, "The expected cost")

        other = browse(page.url)
        assert_shows(other, views[-1])
        expect(other.get_by_role("combobox", name="Parameter", exact=True)).to_have_value(
            "Prior, π"
        )
        other.get_by_role("tab", name="Which scenario is better?").click()
        expect(headline(other)).to_have_text(against_baseline)
        other.close()

        step(tab("Which scenario is better?"), "The cost rises")
        step(page.get_by_role("radio", name="Saved scenarios").click, "Save scenarios")
        save(page, "My four")
        expect(page.get_by_text("Saved “My four”")).to_be_visible()

        for earlier in reversed(views[:-1]):  # across tabs and pages
            page.go_back()
            assert_shows(page, earlier)
        for later in views[1:8]:
            page.go_forward()
            assert_shows(page, later)
        button(page, "Undo").click()
        expect(headline(page)).to_contain_text("This is the baseline")
        button(page, "Undo").click()
        expect(page.get_by_role("combobox", name="Scenario")).to_have_value("Online shop")
        expect(button(page, "Undo")).to_be_disabled()
        button(page, "Redo").click()
        expect(headline(page)).to_contain_text("This is the baseline")
        page.goto("data:,")
        assert "Traceback" not in server.log.read_text()

    with installed(urlsplit(server.url).port):
        page.goto(f"{server.url}what_if?tab=saved")
        expect(button(page, "Open My four")).to_be_visible()
        button(page, "Open My four").click()
        expect(page).to_have_url(re.compile(re.escape(views[-1][0].partition("&s=")[2]) + "$"))

        second_tab = page.context.new_page()
        second_tab.goto(page.url)
        save(second_tab, "From another tab")
        expect(button(page, "Open From another tab")).to_be_visible()
        second_tab.close()

        page.evaluate(FILL_STORAGE)
        save(page, "One too many")
        expect(page.get_by_text("storage is full")).to_be_visible()
        with page.expect_download() as started:
            button(page, "Download the file").click()
        offered = saved_from_json(started.value.path().read_bytes())
        assert list(offered) == ["My four", "From another tab", "One too many"]
        assert offered["My four"].scenario.names == ["web", "db", "dns", "mail"]

        page.add_init_script(FORBID_STORAGE)
        page.reload()
        expect(page.get_by_text("does not let the page store anything")).to_be_visible()
        page.close()
