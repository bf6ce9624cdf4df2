"""Each page's snippet prints the figure that the page shows, and its report holds the page."""

import html
import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from anomaly_core import preset, vary
from anomaly_core.common import format_number
from anomaly_core.model import figure_1
from anomaly_core.storage import to_token
from anomaly_lab.export.report import file_name, report
from anomaly_lab.export.snippet import snippet
from anomaly_lab.markup import to_html
from anomaly_lab.views.lessons import LESSONS

OWN_SCENARIOS = ("Your data", "Paper results")
VIEWS = [
    ("Overview", {"figures": "1"}, lambda user: user.shown("table")[0][0]["index"].iloc[0]),
    ("Live run", {}, lambda user: user.shown("player")[0]["lanes"][1]["cost"]),
    ("Compare policies", {}, lambda user: user.shown("chart")[0].data[1]["x"][0]),
    ("Single test", {"tests": "1"}, lambda user: user.shown("chart")[3].data[-2]["y"][20]),
    ("What if", {"sweep": "prior"}, lambda user: user.shown("chart")[0].data[0]["y"][3]),
    (
        "What if",
        {"tab": "backwards", "under-cost": "1e9"},
        lambda user: user.shown("chart")[0].data[-1]["y"][0],
    ),
    ("What if", {"tab": "sensitivity"}, lambda user: user.shown("chart")[1].data[0]["base"][1]),
    (
        "What if",
        {"tab": "wrong"},
        lambda user: user.shown("chart")[0].data[0]["x"][1],
    ),
    (
        "What if",
        {"tab": "baseline", "pin": to_token(preset("figure-2"))},
        lambda user: 561.32,
    ),
    (
        "What if",
        {"tab": "switching", "the-figures": "1"},
        lambda user: user.shown("table")[0][0]["cost"][0],
    ),
    ("Your data", {}, lambda user: user.shown("table")[0][0]["change"].iloc[0]),
    ("Your data", {"tab": "fit"}, lambda user: user.shown("table")[0][0]["index"][0]),
    ("Your data", {"tab": "replay"}, lambda user: user.shown("table")[0][0]["last_row"][3]),
    (
        "Your data",
        {"tab": "backtest"},
        lambda user: user.shown("table")[0][0]["false_alarm_rate"][0],
    ),
    ("Paper results", {}, lambda user: 1053.0092),
]


def printed(user, capsys):
    exec(snippet(user.page), {})
    found = re.findall(r"\d+\.?\d*(?:e-?\d+)?", capsys.readouterr().out)
    return {format_number(float(text), 5) for text in found}


@pytest.mark.parametrize(("title", "view", "figure"), VIEWS)
def test_snippet_and_report(visit, awkward, root, capsys, monkeypatch, title, view, figure):
    monkeypatch.chdir(root / "examples")
    user = visit(title, awkward, seed="3", **view)
    assert format_number(figure(user), 5) in printed(user, capsys)
    text = report(user.page)
    assert user.headline in re.sub("</?b>", "", text)
    assert text.count('class="plotly-graph-div"') == len(user.shown("chart"))
    for name in awkward.names:
        assert (f">{html.escape(name)}</td>" in text) == (title not in OWN_SCENARIOS)
    assert "<a href=x>" not in text


def test_a_report_states_the_inputs_the_methods_and_the_whole_link(visit):
    user = visit("What if", tab="backwards", **{"under-cost": "1800"})
    text = report(user.open("Share and export").page)
    assert "<h1>What if: Goal seek</h1>" in text
    assert "<dt>Under ($)</dt><dd>1800" in text
    assert "<dt>Simulation</dt>" in text
    assert "<dt>Approximation</dt>" not in text
    link = html.unescape(re.search(r'class="link" href="([^"]*)"', text)[1])
    assert visit("What if", **dict(parse_qsl(urlsplit(link).query))).headline == user.headline


def test_a_report_on_a_log_explains_no_method_that_was_not_used(visit):
    assert "<dt>Simulation</dt>" not in report(visit("Your data").page)


def test_a_table_too_wide_for_paper_is_split_with_its_rows_named_in_each_part(visit):
    user = visit("What if", figure_1(1), sweep="probes", **{"and": "prior", "the-figures": "1"})
    heads = [
        re.findall(r">([^<]+)</th>", head)
        for head in re.findall(r"<thead>(.*?)</thead>", report(user.page))[:-1]
    ]
    assert [head[:2] for head in heads] == [["Probes at once, M", "Prior, π"]] * 3
    assert sum(len(head) - 2 for head in heads) == user.shown("table")[0][0].shape[1] - 2


def test_file_names_tell_scenarios_and_pages_apart(visit):
    shop = preset("shop")
    scenarios = shop, vary(shop, "probes", 2), vary(shop, "cost", 1, "cart")
    names = [file_name(visit("Overview", scenario).page) for scenario in scenarios]
    names += [file_name(visit("What if", tab="wrong").page)]
    names += [file_name(visit("Lessons", lesson=slug).page) for slug in list(LESSONS)[:2]]
    assert names[0] == "shop-overview.html"
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[a-z0-9-]+\.html", name) for name in names)


def test_a_hopeless_design_is_named_once_on_the_page_and_in_its_report(visit):
    assert not visit().app.warning
    user = visit("Overview", vary(preset("shop"), "theta1", 10.001, "cart"))
    (warning,) = map(to_html, user.shown("warning"))
    assert "&quot;cart&quot; needs about 90,000,000 readings" in warning
    assert "about 100 with an abnormal level θ¹ of 11" in warning
    assert warning in user.said("warning")
    assert warning in report(user.page)
