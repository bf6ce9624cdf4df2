import psutil
import pytest
from playwright.sync_api import expect

HEADLINES = {
    "": "the index order saves 55%",
    "live_run": "The index order wins this run",
    "compare_policies": "55% less than random",
    "single_test": "needs 5.48 observations",
    "what_if": "to 64,264",
    "your_data": "Test web first",
    "paper_results": "Figure 3",
    "lessons?lesson=wald": "misleads when tests are short",
}


@pytest.mark.parametrize(("path", "headline"), HEADLINES.items())
def test_each_page_opens_first_on_a_fresh_server(browse, installed, path, headline):
    with installed() as server:
        page = browse(server.url + path)
        expect(page.get_by_role("heading", name=headline)).to_be_visible()
        expect(page.get_by_text("Take it away")).to_be_visible()
        expect(page.locator(".js-plotly-plot, .player canvas").first).to_be_visible()
        expect(page.get_by_test_id("stPageLink")).to_have_count(len(HEADLINES))
        expect(page.get_by_test_id("stSidebar")).to_have_css(
            "background-color", "rgb(242, 245, 244)"
        )
        sockets = psutil.Process(server.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        assert not [line for line in server.log.read_text().splitlines()[1:] if line[:4].isdigit()]
        page.close()
