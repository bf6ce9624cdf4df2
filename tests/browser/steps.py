"""Steps that several browser tests share."""

from xml.etree import ElementTree

from playwright.sync_api import expect


def finished(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def heading(page, text):
    expect(page.get_by_role("heading", name=text)).to_be_visible()
    finished(page)


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def enter(page, label, text):
    page.get_by_role("textbox", name=label).first.fill(text)
    page.keyboard.press("Enter")


def upload(page, file):
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(file)


def download(page, label):
    """Press the first button with this label, and return the path of the file that it saves."""
    with page.expect_download() as started:
        press(page, label)
    return started.value.path()


def svg_texts(file):
    """Parse an SVG file, and return the text of each of its labels."""
    labels = ElementTree.parse(file).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(label.itertext()) for label in labels]
