"""Charts that only the lessons use."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from anomaly_core.common import format_number
from anomaly_core.search import Run, Track, tracks_of
from anomaly_lab.charts import base

_QUIET: base.Mark = {"hoverinfo": "skip", "hovertemplate": None}
_LINE = 0.065  # the height of a line of text, as a share of the stripes' height
_PALE = base.faded(base.GREY, 0.45)


def evidence(track: Track, taken: int, means: tuple[float, float], fixed: float) -> base.Figure:
    """The first `taken` readings of a run, above the evidence that they add up to."""
    steps, score = np.arange(taken + 1), np.append(0, track.path.statistic[:taken])
    rising, last = np.diff(score) > 0, 1.03 * max(fixed, len(track.times))
    marks = [base.line(steps, score, "", base.GREY, width=2)]
    rules = [base.upright(fixed, "")]
    remarks = [base.remark(fixed, 0, f"fixed: {fixed:,.0f} ", xanchor="right", yanchor="bottom")]
    for chosen, mean, bound, colour, symbol, verdict, side in (
        (rising, means[1], track.path.upper[0], base.ABNORMAL, "triangle-up", "faulty", "bottom"),
        (~rising, means[0], track.path.lower[0], base.NORMAL, "triangle-down", "normal", "top"),
    ):
        at, readings = steps[1:][chosen], track.observations[:taken][chosen]
        marks.append(base.dots(at, readings, "", colour, symbol, yaxis="y2"))
        marks.append(base.dots(at, score[1:][chosen], "", colour, symbol))
        for level, axis, dash, words in (
            (mean, "y2", "dot", f"{verdict}: {mean}"),
            (bound, "y", "dash", f"stop: {verdict}"),
        ):
            ends = {"x0": 0, "x1": last, "y0": level, "y1": level, "yref": axis}
            rules.append({"type": "line", **ends, "line": {"color": colour, "dash": dash}})
            remarks.append(
                base.remark(fixed, level, f"{words} ", yref=axis, xanchor="right", yanchor=side)
            )
        if taken == len(track.times) and chosen[-1]:
            marks.append(base.dots([taken], score[-1:], "", colour, "circle-open", size=22))
    reach = 1.4 * track.path.upper[0]
    return base.figure(
        marks,
        base.axis("Minutes, with one reading in each", range=[0, last]),
        base.axis("Evidence", domain=[0, 0.66], range=[-reach, reach]),
        yaxis2=base.axis("Reading", domain=[0.72, 1], range=[3, 22], showgrid=False),
        shapes=rules,
        annotations=remarks,
        margin={"l": 60, "r": 8, "t": 4, "b": 52},
    )


def losses(waits: pd.DataFrame, policy: str, best: pd.DataFrame) -> base.Figure:
    """From `expected_waits`: a stripe for each component, whose area is its expected cost."""
    rate, ends, middles = waits["rate"], waits["wait"] + waits["test"], _middles(waits)
    colour, total = base.policy_colour(policy), rate.sum()
    stripes = _stripes(waits, ends, "", base.faded(colour, 0.55))
    stripes["marker"]["line"] = {"color": colour, "width": 1}
    # A name is lifted clear of the longer stripe below it, and of that stripe's name.
    lowest = (middles + np.maximum(0, _LINE * total / 2 - rate / 2)).to_numpy()[::-1]
    stack = _LINE * total * np.arange(len(waits))
    heights = (np.maximum.accumulate(lowest - stack) + stack)[::-1]
    outline = base.line(
        np.append(0, best["wait"] + best["test"]),
        np.append(total, total - best["rate"].cumsum()),
        "Index order" * (policy != "index"),
        base.INDEX,
        "dash",
        **_QUIET,
    )
    outline["line"]["shape"] = "hv"
    stripes |= {"name": base.policy_label(policy), "showlegend": True}
    x = base.axis("Minutes until the verdict, on average", range=[0, 1.22 * ends.max()])
    y = base.axis("Expected loss per minute", tickprefix="$", range=[0, 1.06 * total])
    return base.figure([stripes, outline, base.labels(ends, heights, waits["name"])], x, y)


def swap(orders: Sequence[pd.DataFrame]) -> base.Figure:
    """The stripes of two components, in each of their two orders."""
    total, marks, remarks = orders[0]["rate"].sum(), [], []
    ticks: dict[float, str] = {}
    for floor, waits in zip((1.45 * total, 0), orders, strict=True):
        first, second = waits.to_dict("records")
        names = ("", "") if floor else ("Lost during its own check", "Lost while it waits")
        marks.append(_stripes(waits, waits["test"], names[0], _PALE, floor, base=waits["wait"]))
        marks.append(_stripes(waits, waits["wait"], names[1], base.ABNORMAL, floor))
        words = (
            f"<b>{first['name']} first:</b> waiting loses "
            f"${format_number(second['rate'] * second['wait'])}"
        )
        remarks.append(base.remark(0, floor + total, words, yanchor="bottom"))
        ticks |= dict(zip(floor + _middles(waits), waits["name"], strict=True))
    y = base.axis(tickvals=list(ticks), ticktext=list(ticks.values()), range=[0, 2.75 * total])
    y |= {"showgrid": False, "zeroline": False}
    return base.figure(marks, base.axis("Minutes"), y, barmode="overlay", annotations=remarks)


def _middles(waits: pd.DataFrame) -> pd.Series:
    """The first to be tested is on top."""
    return waits["rate"].sum() - waits["rate"].cumsum() + waits["rate"] / 2


def _stripes(
    waits: pd.DataFrame,
    lengths: pd.Series,
    name: str,
    colour: str,
    floor: float = 0,
    **more: object,
) -> base.Mark:
    return base.bars(
        lengths,
        floor + _middles(waits),
        name,
        colour,
        orientation="h",
        width=waits["rate"],
        customdata=waits["rate"] * lengths,
        hovertemplate="$%{customdata:,.0f}<extra></extra>",
        **more,
    )


def night(run: Run, label: str) -> base.Figure:
    """A row for each component in the order of its test, and what the faulty ones lost."""
    tracks = sorted(tracks_of(run), key=lambda track: track.finish)
    names = [track.name for track in tracks]
    at, ends = base.places(names), [track.finish for track in tracks]
    lengths = [len(track.times) for track in tracks]
    leaks = [track.finish * track.charged for track in tracks]
    outcomes = [
        (f"${track.cost * track.finish:,.0f}" if track.charged else "fine")
        + (", missed" if track.charged else ", false alarm") * track.wrong
        for track in tracks
    ]
    lying: base.Mark = {"orientation": "h", **_QUIET}
    marks = [
        base.bars(lengths, at, "Being checked", _PALE, base=np.subtract(ends, lengths), **lying),
        base.bars(leaks, at, "Losing money", base.ABNORMAL, width=0.35, **lying),
        base.labels(ends, at, outcomes),
    ]
    x = base.axis(range=[0, 1.3 * run.duration], ticksuffix=" min", nticks=5)
    title = {"text": f"{label}: ${run.cost:,.0f} lost", "font": {"size": 15}, "y": 0.97}
    chart = base.figure(marks, x, base.rows(names), 215, barmode="overlay", title=title)
    chart.layout["legend"] |= {"y": 1}
    chart.layout["margin"] |= {"t": 52}
    return chart


def wald_against_truth(table: pd.DataFrame, rate: float, with_truth: bool) -> base.Figure:
    """`table` is a plan's, indexed by θ⁰."""
    lines = [("textbook_samples_abnormal", "Wald's formula", base.FORMULA, "dash")]
    lines += [("expected_samples_abnormal", "The truth", base.INDEX, "solid")] * with_truth
    marks = []
    for field, name, colour, dash in lines:
        marks.append(base.line(table.index, table[field], name, colour, dash))
        marks.append(base.dots([rate], [table.loc[rate, field]], "", colour, size=12))
    x = base.log_axis("Normal traffic, in packets a step", 1)
    return base.figure(marks, x, base.log_axis("Readings under attack, on average", 1))
