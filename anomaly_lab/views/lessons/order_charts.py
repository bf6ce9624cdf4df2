"""The charts of the lessons on the order, in which a cost is the area of a rectangle."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.search import Run, Track, tracks_of
from anomaly_lab.charts import base
from anomaly_lab.views.lessons.money import plain_dollars

_NO_HOVER: base.Mark = {"hoverinfo": "skip", "hovertemplate": None}
_TEXT_HEIGHT = 0.15  # of one label, as a share of the height of all the rectangles
_PALE = base.faded(base.GREY, 0.45)
_RATE_TITLE = "Chance × cost per minute"


def costs_as_areas(waits: pd.DataFrame, policy: str, rates: Mapping[str, str]) -> base.Figure:
    """Draw a rectangle for each row of `expected_waits`, whose area is its expected cost.

    `rates` has each service's chance × cost written out, by its name.
    """
    rate, ends, middles = waits["rate"], waits["wait"] + waits["test"], _middles(waits)
    colour, total = base.policy_colour(policy), rate.sum()
    rectangles = _rectangles(waits, ends, "", base.faded(colour, 0.55))
    rectangles["marker"]["line"] = {"color": colour, "width": 1}
    # A label is lifted clear of the longer rectangle below it, and of that rectangle's label.
    lowest = (middles + np.maximum(0, _TEXT_HEIGHT * total / 2 - rate / 2)).to_numpy()[::-1]
    stack = _TEXT_HEIGHT * total * np.arange(len(waits))
    heights = (np.maximum.accumulate(lowest - stack) + stack)[::-1]
    labels = [
        f"{row.name}: <b>{plain_dollars(row.cost)}</b><br> = {rates[row.name]} × {end:.0f} min"
        for row, end in zip(waits.itertuples(), ends, strict=True)
    ]
    x = base.axis("Minutes until the verdict, on average", range=[0, 2.1 * ends.max()])
    y = base.axis(_RATE_TITLE, tickprefix="$", range=[0, 1.08 * total])
    title = f"{base.policy_label(policy)}: {plain_dollars(waits['cost'].sum())} in all"
    marks = [rectangles, base.labels(ends, heights, labels)]
    chart = base.figure(marks, x, y, title=_title(title))
    chart.layout["margin"] |= {"t": 30}
    return chart


def exchange(orders: Sequence[pd.DataFrame]) -> base.Figure:
    """Draw the `expected_waits` of two components in both orders, side by side on one scale."""
    marks, remarks, axes = [], [], {}
    height, width = orders[0]["rate"].sum(), orders[0]["test"].sum()
    for waits, axis, domain in zip(orders, ("", "2"), ([0, 0.48], [0.52, 1]), strict=True):
        second = waits.iloc[1:]
        legend = ("", "") if axis else ("Cost during its own test", "Cost while it waits")
        inside = {"xaxis": f"x{axis}", "textposition": "inside", "insidetextanchor": "middle"}
        own = _rectangles(waits, waits["test"], legend[0], _PALE, base=waits["wait"], **inside)
        own["text"] = _area_labels(waits, "test")
        colour = base.faded(base.ABNORMAL, 0.6)
        waiting = _rectangles(second, second["wait"], legend[1], colour, **inside)
        waiting["text"] = _area_labels(second, "wait")
        marks += [own, waiting]
        leader, total = waits["name"].iloc[0].capitalize(), plain_dollars(waits["cost"].sum())
        words = f"<b>{leader} first: {total}</b>"
        remarks.append(base.remark(0, height, words, xref=f"x{axis}", yanchor="bottom"))
        axes[axis] = base.axis("Minutes", domain=domain, range=[0, 1.02 * width], dtick=5)
    y = base.axis(_RATE_TITLE, tickprefix="$", range=[0, 1.12 * height])
    layout: dict[str, Any] = {"xaxis2": axes["2"], "barmode": "overlay", "annotations": remarks}
    chart = base.figure(marks, axes[""], y, **layout, **base.no_narrower(500))
    chart.layout["margin"] |= {"t": 30, "b": 52, "r": 8}
    return chart


def _area_labels(waits: pd.DataFrame, length: str) -> list[str]:
    """Label rectangles with their name and area. A long one also has room for the product."""
    labels = []
    for name, rate, minutes in waits[["name", "rate", length]].itertuples(index=False):
        product = f"{plain_dollars(rate)} × {minutes:.0f} min = " if minutes > 10 else ""
        labels.append(f"{name}<br>{product}<b>{plain_dollars(rate * minutes)}</b>")
    return labels


def _middles(waits: pd.DataFrame) -> pd.Series:
    """Return the height of each rectangle's middle. The first to be tested is on top."""
    return waits["rate"].sum() - waits["rate"].cumsum() + waits["rate"] / 2


def _rectangles(
    waits: pd.DataFrame, lengths: pd.Series, name: str, colour: str, **more: object
) -> base.Mark:
    return base.bars(
        lengths,
        _middles(waits),
        name,
        colour,
        orientation="h",
        width=waits["rate"],
        customdata=waits["rate"] * lengths,
        hovertemplate="$%{customdata:,.0f}<extra></extra>",
        **more,
    )


def timeline(run: Run, label: str) -> base.Figure:
    """Draw a row for each component in the order of its test, with the cost of abnormal ones."""
    tracks = sorted(tracks_of(run), key=lambda track: track.finish)
    names = [track.name for track in tracks]
    at, ends = base.places(names), [track.finish for track in tracks]
    lengths = [len(track.times) for track in tracks]
    costly = [track.finish if track.abnormal else 0 for track in tracks]
    lying: base.Mark = {"orientation": "h", **_NO_HOVER}
    marks = [
        base.bars(lengths, at, "Being tested", _PALE, base=np.subtract(ends, lengths), **lying),
        base.bars(costly, at, "Costing money", base.ABNORMAL, width=0.35, **lying),
        base.labels(ends, at, map(_outcome, tracks)),
    ]
    x = base.axis(range=[0, 1.3 * run.duration], ticksuffix=" min", nticks=5)
    title = _title(f"{label}: ${run.cost:,.0f} in this run")
    chart = base.figure(marks, x, base.rows(names), 215, barmode="overlay", title=title)
    chart.layout["legend"] |= {"y": 1}
    chart.layout["margin"] |= {"t": 52}
    return chart


def _outcome(track: Track) -> str:
    if not track.abnormal:
        return "false alarm" if track.wrong else "normal"
    cost = f"${track.cost * track.finish:,.0f}"
    return f"{cost}, missed" if track.wrong else cost


def _title(text: str) -> base.Mark:
    return {"text": text, "font": {"size": 15}, "y": 0.97}
