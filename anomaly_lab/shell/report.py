"""A page's exhibits as one HTML file that needs no network."""

from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from anomaly_core.model import general_settings
from anomaly_core.storage import component_table
from anomaly_lab import board, player
from anomaly_lab.charts.base import Figure
from anomaly_lab.formats import number, percent
from anomaly_lab.markup import to_html
from anomaly_lab.shell.columns import heading, is_share
from anomaly_lab.shell.page import Metric, Page
from anomaly_lab.shell.snippet import snippet

_MOST_ROWS = 2_000
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2523; max-width: 64rem; margin: 2rem auto;
       padding: 0 1rem }
table { border-collapse: collapse; font-size: 14px; display: block; overflow: auto; margin: 1em 0 }
th, td { padding: 0.2rem 0.7rem; text-align: right; border-bottom: 1px solid #d8dedc }
small { color: #56615e }
pre { background: #f2f5f4; padding: 1rem; overflow-x: auto }
"""


def report(page: Page) -> str:
    title = f"Anomaly Lab: {page.title}"
    return "\n".join(
        [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
            f"<title>{title}</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script>",
            f"</head><body><h1>{title}</h1>",
            *(_WRITERS[kind](content) for kind, content in page.exhibits),
            _scenario(page) if page.shows_scenario else "",
            f"<h2>In Python</h2><pre>{escape(snippet(page))}</pre></body></html>",
        ]
    )


def _scenario(page: Page) -> str:
    settings = general_settings(page.scenario)
    tables = [pd.DataFrame([settings | {"seed": page.seed}]), component_table(page.scenario)]
    return "<h2>The scenario</h2>" + "".join(
        _table((t.dropna(axis=1, how="all"), {})) for t in tables
    )


def _chart(figure: Figure) -> str:
    look = {"template": "plotly_white", "font": {"size": 13}}
    whole = go.Figure(figure.data, figure.layout | look)
    return whole.to_html(full_html=False, include_plotlyjs=False, config={"displaylogo": False})


def _table(content: tuple[pd.DataFrame, dict[str, str]]) -> str:
    table, headings = content

    def cell(name: str, value: Any) -> str:
        if pd.isna(value):
            return "–"
        if isinstance(value, float):
            return percent(value) if is_share(name) else number(value, 4)
        return escape(str(value))

    rows = ["".join(f"<th>{escape(headings.get(name) or heading(name))}</th>" for name in table)]
    for row in table.head(_MOST_ROWS).to_dict("records"):
        rows.append("".join(f"<td>{cell(*item)}</td>" for item in row.items()))
    more = f"<p>The first {_MOST_ROWS:,} of {len(table):,} rows.</p>" * (len(table) > _MOST_ROWS)
    return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>{more}"


def _metrics(metrics: tuple[Metric, ...]) -> str:
    items = (
        f"{m.label}: **{m.value}** ({', '.join(filter(None, [m.delta, m.note]))})" for m in metrics
    )
    return f"<ul>{''.join(f'<li>{to_html(item)}</li>' for item in items)}</ul>"


_WRITERS: dict[str, Any] = {
    "heading": lambda text: f"<h2>{to_html(text)}</h2>",
    "text": lambda text: f"<p>{to_html(text)}</p>",
    "note": lambda text: f"<p><small>{to_html(text)}</small></p>",
    "warning": lambda text: f"<p><b>{to_html(text)}</b></p>",
    "metrics": _metrics,
    "chart": _chart,
    "table": _table,
    "player": player.standalone,
    "board": board.standalone,
}
