"""Each page's snippet prints the figure that the page shows, and its report holds the page."""

import html
import re

import pytest

from anomaly_core import preset
from anomaly_lab.formats import number
from anomaly_lab.lessons import LESSONS
from anomaly_lab.shell.report import report
from anomaly_lab.shell.snippet import snippet

WHAT_IF, DATA = "What if tab", "Your data tab"
OWN_SCENARIOS = ("Your data", "Paper results")
VIEWS = [
    ("Overview", {}, lambda user: user.shown("table")[0][0]["index"].iloc[0]),
    ("Live run", {}, lambda user: user.shown("player")[0]["lanes"][1]["costs"][-1]),
    ("Compare policies", {}, lambda user: user.shown("chart")[0].data[1]["x"][0]),
    ("Single test", {}, lambda user: user.shown("chart")[3].data[-2]["y"][20]),
    ("What if", {"Sweep": "prior"}, lambda user: user.shown("chart")[0].data[0]["y"][3]),
    ("What if", {WHAT_IF: "sensitivity"}, lambda user: user.shown("chart")[1].data[0]["base"][1]),
    (
        "What if",
        {WHAT_IF: "wrong"},
        lambda user: user.shown("chart")[0].data[0]["x"][1],
    ),
    (
        "What if",
        {WHAT_IF: "baseline", "pinned": preset("figure-2")},
        lambda user: 561.32,
    ),
    (
        "What if",
        {WHAT_IF: "switching", "The figures": True},
        lambda user: user.shown("table")[0][0]["cost"][0],
    ),
    ("Your data", {}, lambda user: user.shown("table")[0][0]["index"][0]),
    ("Your data", {DATA: "replay"}, lambda user: user.shown("table")[0][0]["last_row"][3]),
    (
        "Your data",
        {DATA: "backtest"},
        lambda user: user.shown("table")[0][0]["false_alarm_rate"][0],
    ),
    ("Paper results", {}, lambda user: 1053.0092),
]


def printed(user, capsys):
    exec(snippet(user.page), {})
    found = re.findall(r"\d+\.?\d*(?:e-?\d+)?", capsys.readouterr().out)
    return {number(float(text), 5) for text in found}


@pytest.mark.parametrize(("title", "state", "figure"), VIEWS)
def test_snippet_and_report(visit, awkward, root, capsys, monkeypatch, title, state, figure):
    monkeypatch.chdir(root / "examples")
    user = visit(title, awkward, state, seed="3")
    assert number(figure(user), 5) in printed(user, capsys)
    text = report(user.page)
    assert user.headline in text
    assert text.count('class="plotly-graph-div"') == len(user.shown("chart"))
    for name in awkward.names:
        assert (f"<td>{html.escape(name)}</td>" in text) == (title not in OWN_SCENARIOS)
    assert "<a href=x>" not in text


@pytest.mark.parametrize("slug", list(LESSONS)[:-1])
def test_a_lessons_snippet_prints_a_figure_of_its_prose(visit, capsys, slug):
    user = visit("Lessons", lesson=slug)
    figures = [float(text.replace(",", "")) for text in printed(user, capsys)]
    prose = set(re.findall(r"\d[\d,]*[.,]\d+", " ".join(user.shown("text"))))
    assert prose & {number(value, digits) for value in figures for digits in (3, 4)}
