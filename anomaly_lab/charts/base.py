"""The visual language: colours, and the few marks from which every chart is built.

Figures are plain dictionaries, because validating them on every slider move takes longer than
the mathematics. The page tests validate them instead.
"""

import html
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from anomaly_core.common import shorten
from anomaly_core.policies import POLICIES

Mark: TypeAlias = dict[str, Any]


class Figure(NamedTuple):
    """A Plotly figure as plain data. The page and the report each add their own theme."""

    data: list[Mark]
    layout: Mark


# After Okabe and Ito, at a lightness that shows on both white and near-black.
NORMAL, ABNORMAL = "#2F8AD0", "#E0661A"
INDEX, GREY, FORMULA, PINK, VIOLET = "#0FA07A", "#8B9492", "#D79A00", "#CC6FA8", "#8E7CE0"
INK = "#111615"  # for text on a coloured mark
_POLICY_COLOURS = {
    "index": INDEX,
    "random": GREY,
    "switching": PINK,
    "wald": FORMULA,
    "highest_cost": "#56B4E9",
    "highest_prior": VIOLET,
    "shortest_test": "#9AA63A",
    "other_rule": "#4F9FA8",
    "worst": "#A8705F",
}
TEST_LOOKS = {"sprt": (INDEX, "solid"), "sglrt": (VIOLET, "dash"), "salrt": (PINK, "dashdot")}

MOST_NAMED_ROWS = 30
LONGEST_ROW_LABEL, _LONGEST_LABEL = 32, 24


def policy_colour(name: str) -> str:
    return _POLICY_COLOURS.get(name, "#6F86C9")


def policy_label(name: str) -> str:
    return POLICIES[name].label


def text(name: str) -> str:
    """Escape users' text, since Plotly interprets HTML tags and entities."""
    return html.escape(name, quote=False)


def short(name: str, most: int = _LONGEST_LABEL) -> str:
    """Shorten a user's name and escape it for Plotly."""
    return text(shorten(name, most))


def faded(colour: str, opacity: float) -> str:
    """Return a hexadecimal colour with this opacity."""
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"


def figure(marks: Sequence[Mark], x: Mark, y: Mark, height: int = 320, **layout: Any) -> Figure:
    """Return a figure with these marks and axes, and the usual margins and legend."""
    common = {
        "height": height,
        "margin": _margins(x, y, any(mark.get("showlegend") for mark in marks)),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "font": {"size": 13},
        },
        "xaxis": x,
        "yaxis": y | {"ticklabeloverflow": "allow"},  # or each label is measured on every draw
    }
    return Figure(list(marks), common | layout)


def _margins(x: Mark, y: Mark, legend: bool) -> Mark:
    """Estimate the margins that the labels need. Plotly would otherwise draw twice to find them."""
    texts = y.get("ticktext") if y.get("type") != "log" else None  # it lists more than it shows
    longest = max(map(len, texts or ["00,000"]))
    left = 28 + 8 * min(longest, 15) + 8 * bool(y["title"]["text"])
    top, bottom = 48 if legend else 24, 60 if x["title"]["text"] else 28
    if x.get("side") == "top":
        top, bottom = 72, 8
    return {"l": left, "r": 24, "t": top, "b": bottom}


def no_narrower(width: int) -> Mark:
    """Return layout options that make a chart scroll sideways where it has less than this width."""
    return {"meta": {"least_width": width}}


def axis(title: str = "", **options: Any) -> Mark:
    """Return an axis with a title. The options go to Plotly."""
    return {
        "title": {"text": title, "standoff": 12, "font": {"size": 13}},
        "tickfont": {"size": 13},
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 9,
        "separatethousands": True,
        **options,
    }


def log_axis(title: str, *round_numbers: int) -> Mark:
    """Return a logarithmic axis, labelled at powers of ten or at the given multiples of them."""
    if not round_numbers:
        return axis(title, type="log", minexponent=3)
    steps = [m * 10.0**power for power in range(-4, 9) for m in round_numbers]
    return axis(title, type="log", tickvals=steps, ticktext=[f"{step:,.9g}" for step in steps])


def rows(
    names: Sequence[str], many: str = "Place in the order", most: int = LONGEST_ROW_LABEL
) -> Mark:
    """Return an axis with a row for each name, at 1, 2, … from the top. Many rows are only
    numbered.
    """
    span: Mark = {"range": [len(names) + 0.6, 0.4], "zeroline": False, "showgrid": False}
    if len(names) > MOST_NAMED_ROWS:
        return axis(many, **span)
    return axis(tickvals=places(names), ticktext=[short(name, most) for name in names], **span)


def places(names: Sequence[str]) -> list[int]:
    """Return the position of each name on an axis made by `rows`."""
    return list(range(1, len(names) + 1))


def rows_height(count: int, spare: int = 80) -> int:
    """Return the height in pixels of a chart with this many rows."""
    return spare + int(np.clip(24 * count, 90, 480))


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", **options: Any) -> Mark:
    """Return a line. It appears in the legend if it has a name."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": name,
        "showlegend": bool(name),
        "line": {"color": colour, "dash": dash, "width": options.pop("width", 2.5)},
        "hovertemplate": "%{x:,.4~g}, %{y:,.4~g}",
        **options,
    }


def dots(x: Any, y: Any, name: str, colour: Any, symbol: str = "circle", **options: Any) -> Mark:
    """Return markers. They appear in the legend if they have a name."""
    marker = {"color": colour, "symbol": symbol, "size": options.pop("size", 9)}
    return line(x, y, name, GREY, mode="markers", marker=marker, **options)


def bars(x: Any, y: Any, name: str, colour: Any, **options: Any) -> Mark:
    """Return bars. They appear in the legend if they have a name."""
    return {
        "type": "bar",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": name,
        "showlegend": bool(name),
        "marker": {"color": colour, "line": {"width": 0}},
        "hovertemplate": "%{x:,.4~g}, %{y:,.4~g}",
        **options,
    }


def labels(x: Any, y: Any, texts: Iterable[str]) -> Mark:
    """Return text after the ends of horizontal bars. It draws faster than a bar's own text."""
    look: Mark = {"mode": "text", "textposition": "middle right", "cliponaxis": False}
    spaced = [f" {label}" for label in texts]
    return line(x, y, "", GREY, text=spaced, hoverinfo="skip", hovertemplate=None, **look)


def band(x: Any, low: Any, high: Any, colour: str) -> Mark:
    """Return a shaded band between two curves."""
    known = np.isfinite(low) & np.isfinite(high)
    x, low, high = (np.asarray(values)[known] for values in (x, low, high))
    outline = np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]])
    fill = {"fill": "toself", "fillcolor": faded(colour, 0.2), "hoverinfo": "skip"}
    return line(*outline, "", colour, width=0, hovertemplate=None, **fill)


def whiskers(below: Any, above: Any, colour: str) -> Mark:
    """Return error bars that reach these distances below and above each point."""
    ends = {"array": np.asarray(above), "arrayminus": np.asarray(below)}
    return {"type": "data", "color": colour, "thickness": 1.5, "width": 3, **ends}


def upright(x: float, label: str, colour: str = GREY, side: str = "top") -> Mark:
    """Return a labelled vertical line, for a layout's `shapes`.

    The label has the page's text colour, because no other has enough contrast in both themes.
    """
    return {
        **{"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1},
        "line": {"color": colour, "width": 1.5, "dash": "dot"},
        "label": {
            **{"text": f" {label}", "textposition": "end" if side == "top" else "start"},
            **{"textangle": 0, "xanchor": "left", "yanchor": side, "font": {"size": 13}},
        },
    }


def remark(x: float, y: float, words: str, **options: Any) -> Mark:
    """Return text that starts at a point, for a layout's `annotations`."""
    place = {"x": x, "y": y, "xanchor": "left", "align": "left", "showarrow": False}
    return {**place, "text": words, "font": {"size": 14}, **options}
