import json

from playwright.sync_api import expect

from anomaly_core import read_log


def test_an_event_log_goes_from_an_upload_to_counts_per_minute(browse, server, root):
    folder = root / "tests/core/reading/exports/hard"
    expected = json.loads((folder / "expected.json").read_bytes())["events.csv"]["series"]

    def upload(page):
        page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(
            folder / "events.csv"
        )

    page = browse(server.url + "your_data")
    expect(page.get_by_text("How it was read")).to_be_visible()
    upload(page)
    expect(page.get_by_text("looks like an event log")).to_be_visible()
    lines = page.get_by_role("region", name="The first lines of the file")
    expect(lines.get_by_role("row", name="1 header time host message")).to_be_visible()

    page.get_by_role("button", name="Count the events every 1min").click()
    expect(page.get_by_text('Counted 34 events by "host"')).to_be_visible()
    page.wait_for_url("**count_every**")

    # Whoever gets the link is asked for the file, and then sees the same counts.
    other = browse(page.url + "&how=1")
    expect(other.get_by_text("upload it again")).to_be_visible()
    upload(other)
    expect(other.get_by_text("The log as read")).to_be_visible()
    with other.expect_download() as download:
        other.get_by_role("button", name="Download CSV").first.click()
    counts = read_log(download.value.path())
    assert counts.values.to_dict("list") == expected
    assert "step 1 min" in counts.understood
