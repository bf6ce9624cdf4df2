from playwright.sync_api import expect


def finished(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def heading(page, text):
    expect(page.get_by_role("heading", name=text)).to_be_visible()
    finished(page)
