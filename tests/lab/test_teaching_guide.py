"""The lecturer's guide: its links open, and its answers are what the core computes."""

import math
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from anomaly_core import order_margins, plan, preset, vary
from anomaly_lab.layout.navigation import PAGES

GUIDE = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")
TITLES = {Path(file).stem.replace("app", ""): title for title, file in PAGES.items()}


@pytest.mark.parametrize(("path", "query"), re.findall(r":8501/(\w*)\??([^)]*)\)", GUIDE))
def test_a_link_opens_the_view_that_it_names(visit, path, query):
    named = dict(parse_qsl(query))
    user = visit(TITLES[path], **named)
    assert user.headline
    assert not user.said("warning", "error")
    assert not user.app.session_state["view"].unchecked - {"present"}  # every name was read
    if "s" in named:
        assert user.scenario == preset("wald-misleads")


def test_the_demonstration_takes_twenty_minutes():
    assert sum(map(int, re.findall(r"^\| (\d+) \|", GUIDE, re.MULTILINE))) == 20


def test_the_answers():
    shop, pair = plan(preset("shop")), plan(preset("wald-misleads"))
    table = shop.table().set_index("name")
    index, length = table["index"], table["index_samples"]
    assert shop.order[:3] == ["search", "login", "checkout"]
    swapped = shop.cost(["login", "search", *shop.order[2:]]).value
    overtakes = order_margins(shop.scenario).set_index("name").loc["checkout", "cost_max"]
    leads = order_margins(vary(shop.scenario, "cost", overtakes + 1, "checkout")).set_index("name")
    strict = plan(vary(vary(shop.scenario, "alpha", 0.001), "beta", 0.001))
    two_probes = plan(replace(shop.scenario, probes=2))
    formula = pair.table().filter(like="textbook").iloc[0].mean()
    computed = [
        [
            f"{index['search']:.2f}",
            f"{index['checkout']:.2f}",
            f"{length['checkout'] / length['search']:.1f}",
        ],
        [
            f"${swapped - shop.expected_cost:.0f}",
            *(f"{length[n]:.2f}" for n in ("login", "search")),
        ],
        [f"${overtakes:.0f}", f"${leads.loc['checkout', 'cost_max']:.0f}"],
        [f"{strict.expected_cost / shop.expected_cost:.2f}", f"{math.log(999, 99):.2f}"],
        [f"{1 - two_probes.expected_cost / shop.expected_cost:.0%}"],
        [f"{pair.cost('wald').value / pair.expected_cost - 1:.0%}", f"{formula:.2f}"],
    ]
    answers = re.split(r"^\d\. ", GUIDE.partition("## Answers")[2], flags=re.MULTILINE)[1:]
    assert [re.findall(r"\*\*(.+?)\*\*", answer) for answer in answers] == computed
