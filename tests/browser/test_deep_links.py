import psutil
from playwright.sync_api import expect

HEADLINES = {
    "": "Test the search service first",
    "live_run": "this run",
    "compare_policies": "37% less than a random order",
    "single_test": "23.2",
    "what_if": "The expected cost",
    "your_data": "payments went up",
    "paper_results": "Figure 3",
    "lessons?lesson=wald": "trust the textbook",
}


def test_every_page_opens_by_its_address_and_the_first_on_a_fresh_server(browse, installed):
    with installed() as server:
        page = browse("data:,")
        for path, headline in reversed(HEADLINES.items()):
            page.goto(server.url + path)
            expect(page.get_by_role("heading", name=headline).first).to_be_visible()
            expect(page.get_by_text("Share and export")).to_be_visible()
            expect(page.locator(".js-plotly-plot, .player canvas, .board").first).to_be_visible()
            expect(page.locator(".st-key-bar a")).to_have_count(len(HEADLINES))
            expect(page.get_by_test_id("stApp")).to_have_css(
                "color", "rgb(28, 37, 35)"
            )  # our theme
            assert page.url == server.url + path  # a visit alone adds nothing to the history
        sockets = psutil.Process(server.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        assert not [line for line in server.log.read_text().splitlines()[1:] if line[:4].isdigit()]
        page.close()
