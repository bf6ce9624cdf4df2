"""The report: a page as one HTML file that opens offline and prints on A4."""

import math
import re
from collections.abc import Mapping
from hashlib import sha256
from html import escape, unescape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from anomaly_core import Scenario, __version__
from anomaly_core.common import Method, format_count, format_number, format_percent
from anomaly_core.model import PARAMETERS, PRESETS, general_settings
from anomaly_core.storage import component_table, to_json
from anomaly_lab import glossary
from anomaly_lab.charts.base import Figure
from anomaly_lab.components import board, player
from anomaly_lab.export.snippet import snippet
from anomaly_lab.formatting import Units, option_label, slug, units_of
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.layout.table_columns import heading, is_share
from anomaly_lab.markup import to_html
from anomaly_lab.state.session import preset_names

_MOST_ROWS, _MOST_COLUMNS = 2_000, 8
_WIDTH = 680  # pixels: the column of report.css
_WIDE = 1_000  # what the board and the player have on a page
_METHODS = {
    Method.EXACT: "Every possible course of each test is added up with its probability. Nothing "
    "is drawn at random.",
    Method.QUADRATURE: "The exact sum is taken on a fine grid, and is good to about four digits.",
    Method.SIMULATION: "The number is the mean of random runs. The ± after it, or the band around "
    "it, is its 95% confidence interval.",
    Method.APPROXIMATION: "A formula replaces a sum that would take too long. Test lengths are "
    "good to a few percent, and error rates less so.",
    Method.ESTIMATE: "The number comes from a log's baseline, or from a simpler test that stands "
    "in for the fitted one.",
}
_CHOICES = ("model", "boundaries", "sample_sizes", "stop")
_SETTINGS = {
    **{name: parameter.label for name, parameter in PARAMETERS.items()},
    "test": "Sequential test",
    "sample_sizes": "Test length in the index",
}


def report(page: Page) -> str:
    """Return the HTML of everything that the page showed, with its inputs and methods."""
    title = ": ".join(filter(None, [page.title, page.tab]))
    about = [f"Anomaly Lab {__version__}"]
    if page.shows_scenario:
        about.insert(0, _scenario_name(page.scenario))
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    has_charts = any(kind == "chart" for kind, _ in page.exhibits)
    return "\n".join(
        [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
            f"<title>{escape(' · '.join([title, *about]))}</title><style>{style}</style>",
            f"<script>{get_plotlyjs()}</script>" if has_charts else "",
            f"</head><body><main><h1>{escape(title)}</h1>",
            f'<p class="note">{escape(" · ".join(about))}</p>',
            "" if any(kind == "section" for kind, _ in page.exhibits) else "<h2>The answer</h2>",
            *(_WRITERS[kind](content) for kind, content in page.exhibits),
            f"<h2>The inputs</h2>{_inputs(page)}",
            f"<h2>How the numbers were obtained</h2>{_methods(page)}",
            f"<h2>To see it again</h2>{_link(page.link)}",
            f"<p>In Python:</p><pre>{escape(snippet(page))}</pre></main></body></html>",
        ]
    )


def file_name(page: Page) -> str:
    """Return a name such as shop-what-if-sensitivity.html. A user's scenario adds a short hash."""
    view = slug(f"{page.title} {(page.tab or '').removeprefix(page.title)}")
    if not page.shows_scenario:
        headline = next((text for kind, text in page.exhibits if kind == "heading"), "")
        return f"{view}-{_label(_plain(headline), snippet(page))}.html"
    scenario = page.scenario
    name = preset_names().get(scenario) or _label(" ".join(scenario.names[:3]), to_json(scenario))
    return f"{name}-{view}.html"


def _label(words: str, content: str) -> str:
    return slug(f"{words[:40]} {sha256(content.encode()).hexdigest()[:6]}")


def _plain(markdown: str) -> str:
    return unescape(re.sub("</?b>", "", to_html(markdown)))


def _scenario_name(scenario: Scenario) -> str:
    if name := preset_names().get(scenario):
        return PRESETS[name].label
    return f"A scenario of {format_count(len(scenario.components), 'component')}"


def _inputs(page: Page) -> str:
    listed = {_plain(label): value for label, value in page.controls.items() if value}
    listed["Seed"] = str(page.seed)
    if not page.shows_scenario:
        return _pairs(listed)
    for name, value in general_settings(page.scenario).items():
        if value is not None and value != "":
            listed[_SETTINGS.get(name) or option_label(name)] = _setting(name, value)
    if (units := units_of(page.scenario)) != Units():
        listed["Costs are in"] = units.rate("").strip()
    components = component_table(page.scenario).dropna(axis=1, how="all")
    return _pairs(listed) + _table((components, {}), digits=10)


def _setting(name: str, value: Any) -> str:
    if name == "test" and value in glossary.TERMS:
        return glossary.label(value)
    return option_label(value) if name in _CHOICES else str(value)


def _methods(page: Page) -> str:
    """Explain the scenario's test, and each method that the exhibits name."""
    said = []
    for kind, content in page.exhibits:
        if kind == "metrics":
            said += [metric.note for metric in content]
        elif kind == "table":
            said += content[0].get("method", pd.Series()).dropna().unique().tolist()
        elif kind == "board":
            said.append(content["method"])
        elif kind in ("note", "warning"):
            said.append(content)
    words = " ".join(said).lower()
    named = [m for m in Method if re.search(_stem(m), words)]
    terms = {option_label(method): _METHODS[method] for method in named}
    if page.shows_scenario:
        shown = ("expected_cost", "index", str(page.scenario.test))
        terms |= {glossary.label(n): glossary.tip(n) for n in shown if n in glossary.TERMS}
    text = "The Python at the end of this report calculates the numbers again."
    if said:
        text = f"The method of each number is named beside it or under its chart. {text}"
    return f"<p>{text}</p>{_pairs(terms)}"


def _stem(method: Method) -> str:
    """Return a pattern that finds the method in text, but not "not simulated" or "exactly"."""
    if method == Method.SIMULATION:
        return "(?<!nothing is )(?<!not )simulat"
    if method == Method.QUADRATURE:
        return "quadrature"
    return rf"\b{re.escape(method)}(?!\w| \(quadrature|, by quadrature)"


def _link(link: str | None) -> str:
    if link is None:
        return "<p>This scenario is too large for a link; hand in its file as well.</p>"
    return f'<p><a class="link" href="{escape(link)}">{escape(link)}</a></p>'


def _pairs(pairs: Mapping[str, str]) -> str:
    items = (f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in pairs.items())
    return f"<dl>{''.join(items)}</dl>"


def _chart(figure: Figure) -> str:
    width = max(_WIDTH, figure.layout.get("meta", {}).get("least_width", 0))
    look = {"template": "plotly_white", "font": {"size": 13}, "width": width}
    # Listing the buttons leaves out the one that uploads the chart to Plotly's cloud.
    config = {"displaylogo": False, "showSendToCloud": False, "modeBarButtons": [["toImage"]]}
    whole = go.Figure(figure.data, figure.layout | look).update_layout(margin_pad=6)
    chart = whole.to_html(full_html=False, include_plotlyjs=False, config=config)
    return f"<figure>{_shrunk(chart, width)}</figure>"


def _shrunk(content: str, width: int) -> str:
    """Lay the content out at this width, and scale it to the report's column."""
    return f'<div style="width: {width}px; zoom: {_WIDTH / width:.3f}">{content}</div>'


def _table(content: tuple[pd.DataFrame, dict[str, str]], digits: int = 4) -> str:
    """Write a table. A wide one is split into parts, and each part repeats the rows' names."""
    table, headings = content

    def cell(name: str, value: Any) -> str:
        if pd.isna(value):
            return "<td>–</td>"
        if isinstance(value, float):
            text = format_percent(value) if is_share(name) else format_number(value, digits)
            return f"<td>{text}</td>"
        return f"<td{side(name)}>{escape(str(value))}</td>"

    def side(name: str) -> str:
        return ' class="text"' if table[name].dtype.kind == "O" else ""

    def part(names: list[str]) -> str:
        heads = (f"<th{side(n)}>{escape(headings.get(n) or heading(n))}</th>" for n in names)
        rows = table[names].head(_MOST_ROWS).to_dict("records")
        body = "".join(f"<tr>{''.join(cell(*item) for item in row.items())}</tr>" for row in rows)
        return f'<div class="table"><table><thead><tr>{"".join(heads)}</thead>{body}</table></div>'

    leading = ["name"] if "name" in table else list(table)[:1]
    if table[leading].duplicated().any():
        leading += [name for name in table if name not in leading][:1]
    others = [name for name in table if name not in leading]
    parts = np.array_split(others, math.ceil(len(others) / (_MOST_COLUMNS - len(leading))) or 1)
    html = "".join(part([*leading, *names.tolist()]) for names in parts)
    if len(table) > _MOST_ROWS:
        html += f"<p>These are the first {_MOST_ROWS:,} of {len(table):,} rows.</p>"
    return html


def _metrics(metrics: tuple[Metric, ...]) -> str:
    items = (
        f"{m.label}: **{m.value}** ({', '.join(filter(None, [m.delta, m.note]))})" for m in metrics
    )
    return f"<ul>{''.join(f'<li>{to_html(item)}</li>' for item in items)}</ul>"


def _controls(controls: Mapping[str, str]) -> str:
    return _pairs({_plain(label): value for label, value in controls.items() if value})


_WRITERS: dict[str, Any] = {
    "section": lambda text: f"<h2>{to_html(text)}</h2>",
    "settings": _controls,
    "heading": lambda text: f"<h3>{to_html(text)}</h3>",
    "text": lambda text: f"<p>{to_html(text)}</p>",
    "note": lambda text: f'<p class="note">{to_html(text)}</p>',
    "warning": lambda text: f'<p class="warning">{to_html(text)}</p>',
    "metrics": _metrics,
    "chart": _chart,
    "table": _table,
    "board": lambda data: _shrunk(board.standalone(data), _WIDE),
    "player": lambda data: _shrunk(player.standalone(data), _WIDE),
}
