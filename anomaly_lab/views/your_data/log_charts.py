"""A recorded log, and verdicts drawn over it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.common import Array
from anomaly_core.logs import Backtest, LocateResult, stretches
from anomaly_core.reading import Log
from anomaly_core.search import tracks_of
from anomaly_lab.charts import base

_BUCKETS = 700  # about one to a pixel
_CONTEXT = 15  # the fewest rows that are shown before a search
_GAP_STEPS = 20  # a longer jump of the clock is not drawn across
_SYMBOLS = {"up": "triangle-up", "down": "triangle-down"}

Span = tuple[int, int]  # a first and a last row


def baseline(log: Log, names: Sequence[str], rows: Span | None) -> base.Figure:
    """Draw the named series, with the baseline's rows shaded."""
    marks, layout = _panels(log, names)
    return _figure(marks, layout, names, [_shade(log, rows, "Baseline")] if rows else [])


def incident(log: Log, names: Sequence[str], found: LocateResult, whole: bool) -> base.Figure:
    """Draw the rows around the search, or the whole log, and mark the cells that were read."""
    margin = max(_CONTEXT, (found.last_row - found.since) // 2)
    span = max(1, found.since - margin), min(len(log.values), found.last_row + margin // 5)
    gaps = _gaps(log)  # one of hours beside the search would squeeze its minutes into a few pixels
    span = (
        int((gaps[gaps < found.since] + 1).max(initial=span[0])),
        int(gaps[gaps >= found.last_row].min(initial=span[1])),
    )
    marks, layout = _panels(log, names, None if whole else span, cut=False)
    tracks = {track.name: track for track in tracks_of(found.run)}
    suspects = found.suspects.set_index("name")
    for at, name in enumerate(names):
        if (track := tracks.get(name)) is None:
            continue
        colour = {"abnormal": base.ABNORMAL, "normal": base.NORMAL}.get(track.verdict, base.GREY)
        rows, said = found.since - 1 + track.times, "cleared"
        look: base.Mark = {
            "yaxis": _axis(at),
            "size": 6,
            "hoverinfo": "skip",
            "hovertemplate": None,
        }
        marks.append(base.dots(_x(log, rows), track.observations, "", colour, **look))
        if name in suspects.index:
            said = f"changed: {suspects['direction'][name]}"
            marks.append(_alarm_marks(log, name, at, suspects.loc[[name]], "Verdict"))
        layout["annotations"][at]["text"] += f"  {said if colour != base.GREY else 'undecided'}"
    marks.append(base.dots([None], [None], "Reading (in its verdict's colour)", base.GREY, size=6))
    shades = [
        _shade(log, found.baseline_rows, "Baseline"),
        _shade(log, (found.since, found.last_row), "Search", base.FORMULA),
    ]
    return _figure(marks, layout, names, shades)


def alarms(
    log: Log, names: Sequence[str], rows: Span, result: Backtest, labels: pd.DataFrame | None
) -> base.Figure:
    """Draw the named series with their alarms, and with the labelled windows if there are any."""
    marks, layout = _panels(log, names)
    for at, name in enumerate(names):
        if labels is not None and name in labels:
            x = _joined(log, stretches(labels[name].to_numpy()) + 1)
            y = np.full(len(x), layout[_key(at)]["range"][0])
            look: base.Mark = {"yaxis": _axis(at), "width": 10, "hoverinfo": "skip"}
            marks.append(base.line(x, y, "Labelled", base.VIOLET, hovertemplate=None, **look))
        marks.append(_clickable(log, name, at, result, layout))
    return _figure(marks, layout, names, _before_the_watch(log, rows))


def verdicts(
    log: Log,
    names: Sequence[str],
    baseline_rows: Span,
    tests: Mapping[str, Backtest],
    chosen: str,
    labels: pd.DataFrame | None,
) -> base.Figure:
    """Draw each series above a strip of its tests: pale for a normal verdict, and strong for an
    alarm.
    """
    marks, layout = _panels(log, names, share=0.36)
    for at, name in enumerate(names):
        own, axis = len(names) - at - 1, f"y{len(names) + at + 1}"
        strips = base.axis(
            domain=[(own + 0.02) / len(names), (own + 0.36) / len(names)],
            range=[len(tests) - 0.5, -0.5 - (labels is not None)],
            tickvals=list(range(-1, len(tests))),
            ticktext=["labelled", *(test.replace("_", " ") for test in tests)],
            tickfont={"size": 11},
            showgrid=False,
            zeroline=False,
            fixedrange=True,
        )
        layout[axis.replace("y", "yaxis")] = strips
        spans = []
        for level, test in enumerate(tests.values()):
            decisions = test.decisions[test.decisions["name"] == name]
            for verdict, colour, width in (
                ("normal", base.NORMAL, 2),
                ("abnormal", base.ABNORMAL, 9),
            ):
                rows = decisions.loc[decisions["verdict"] == verdict, ["first_row", "last_row"]]
                spans.append((level, rows.to_numpy(), f"Declared {verdict}", colour, width))
        if labels is not None and name in labels:
            spans.append((-1, stretches(labels[name].to_numpy()) + 1, "Labelled", base.VIOLET, 9))
        for level, rows, label, colour, width in spans:
            x = _joined(log, rows)
            look: base.Mark = {"hovertemplate": "%{x}", "yaxis": axis, "width": width}
            marks.append(base.line(x, np.full(len(x), level), label, colour, **look))
        marks.append(_clickable(log, name, at, tests[chosen], layout))
    return _figure(marks, layout, names, _before_the_watch(log, baseline_rows), panel=150)


def row_near(log: Log, place: float | str) -> int:
    """Return the row that is nearest to a position on the x axis of these charts."""
    if log.times is None:
        return min(len(log.values), max(1, round(float(place))))
    return 1 + int(np.abs(log.times.tz_localize(None) - pd.Timestamp(place)).argmin())


def _x(log: Log, rows: Any) -> Array:
    """Convert rows to positions on the x axis, which are the log's local times if it has any."""
    if log.times is None:
        return np.asarray(rows)
    times = log.times[np.clip(rows, 1, len(log.times)) - 1].tz_localize(None)
    return np.datetime_as_string(times.to_numpy(), "auto").astype(object)


def _gaps(log: Log) -> Array:
    """Return the rows after which there is a gap in time."""
    if log.times is None or len(log.times) < 2:
        return np.empty(0, int)
    steps = np.diff(log.times.asi8)
    return np.flatnonzero(steps > _GAP_STEPS * np.median(steps)) + 1


def _axis(at: int) -> str:
    return f"y{at + 1}" if at else "y"


def _key(at: int) -> str:
    """Return the name of a panel's axis in a layout. `base.figure` takes the first one as `y`."""
    return f"yaxis{at + 1}" if at else "y"


def _figure(
    marks: list[base.Mark],
    layout: dict[str, Any],
    names: Sequence[str],
    shades: list[base.Mark],
    panel: int = 78,
) -> base.Figure:
    for shade in shades:  # named in the legend, where no name collides with a component's
        key = base.dots([None], [None], shade["name"], shade["fillcolor"], "square", size=16)
        key["marker"]["line"] = {"color": base.GREY, "width": 1}
        marks.append(key)
    if any("meta" in mark for mark in marks):  # or a nearer point of the series takes the click
        for mark in (mark for mark in marks if "meta" not in mark):
            mark |= {"hoverinfo": "skip", "hovertemplate": None}
    listed = set()
    for mark in marks:  # each kind is in the legend once, however many panels have it
        first = mark["name"] not in listed and mark["showlegend"] and len(mark["x"]) > 0
        mark |= {"legendgroup": mark["name"], "showlegend": first}
        listed |= {mark["name"]} if first else set()
    layout |= {"shapes": shades, "dragmode": "select", "selectdirection": "h"}
    return base.figure(marks, height=max(280, 108 + panel * len(names)), **layout)


def _shade(log: Log, rows: Span, label: str, colour: str = base.NORMAL) -> base.Mark:
    first, last = _x(log, rows).tolist()
    return {
        **{"type": "rect", "x0": first, "x1": last, "yref": "paper", "y0": 0, "y1": 1},
        **{"fillcolor": base.faded(colour, 0.14), "line": {"width": 0}, "layer": "below"},
        "name": label,
    }


def _before_the_watch(log: Log, rows: Span) -> list[base.Mark]:
    skipped = [_shade(log, (1, rows[0]), "Not watched", base.GREY)] if rows[0] > 1 else []
    return [*skipped, _shade(log, rows, "Baseline")]


def _alarm_marks(log: Log, name: str, at: int, raised: pd.DataFrame, label: str) -> base.Mark:
    """Draw a marker for each alarm in `raised`, which has the columns `row` and `direction`."""
    rows, symbols = raised["row"].to_numpy(int), raised["direction"].map(_SYMBOLS).tolist()
    look: base.Mark = {"yaxis": _axis(at), "size": 14, "cliponaxis": False, "hovertemplate": "%{x}"}
    values = log.values[name].to_numpy()[rows - 1]
    return base.dots(_x(log, rows), values, label, base.ABNORMAL, symbols, **look)


def _clickable(log: Log, name: str, at: int, result: Backtest, layout: base.Mark) -> base.Mark:
    mark = _alarm_marks(log, name, at, result.alarms[result.alarms["name"] == name], "Alarm")
    return mark | {
        "y": np.clip(mark["y"], *layout[_key(at)]["range"]),
        "meta": "clickable",
        "hovertemplate": "%{x}<br>Click to find what broke here<extra></extra>",
    }


def _panels(
    log: Log, names: Sequence[str], span: Span | None = None, share: float = 0.68, cut: bool = True
) -> tuple[list[base.Mark], dict[str, Any]]:
    """Lay out a named panel for each series, which fills the given share of the panel's height."""
    titles: list[base.Mark] = []
    marks, count, (first, last) = [], len(names), span or (1, len(log.values))
    title, kind = ("Row, in time order", "linear") if log.times is None else ("Time", "date")
    if log.times is not None and log.times.tz:
        title = f"Time, {log.times.tz}"
    x = base.axis(
        title, type=kind, range=_x(log, [first, last]).tolist(), anchor="free", position=0
    )
    layout: dict[str, Any] = {"x": x, "annotations": titles}
    gaps = _gaps(log)
    for at, name in enumerate(names):
        top, series = (count - at - 0.24) / count, log.values[name].to_numpy()[first - 1 : last]
        rows, values = _outline(series)
        breaks = np.flatnonzero(np.diff(np.searchsorted(gaps, rows + first - 1))) + 1
        rows, values = np.insert(rows, breaks, rows[breaks]), np.insert(values, breaks, np.nan)
        look: base.Mark = {
            "customdata": rows + first - 1,
            "hovertemplate": "%{x}, row %{customdata:,}<br>%{y:,.5~g}<extra></extra>",
            # Only marks with points can be dragged over.
            **{"mode": "lines+markers", "marker": {"size": 1, "opacity": 0}},
        }
        places = _x(log, rows + first - 1)
        marks.append(base.line(places, values, "", base.GREY, width=1.2, yaxis=_axis(at), **look))
        layout[_key(at)] = base.axis(
            domain=[top - share / count, top],
            nticks=3,
            fixedrange=True,
            tickfont={"size": 11},
            range=_range(series[~np.isnan(series)], cut),
        )
        place = {
            "xref": "paper",
            "yref": "paper",
            "x": 0,
            "y": top,
            "yanchor": "bottom",
            "borderpad": 0,
        }
        titles.append({"text": f"<b>{base.short(name, 60)}</b>", "showarrow": False, **place})
    return marks, layout


def _range(values: Array, cut: bool) -> list[float]:
    """Return a panel's y range. With `cut`, leave out the tallest spikes, which would hide a
    change.
    """
    least, high, most = np.quantile(values, [0, 0.99, 1]) if len(values) else (0, 0, 0)
    most = min(most, 2 * high - least) if cut and high > least else most
    room = 0.08 * (most - least) or 0.1 * abs(most) or 1
    return [float(least - room), float(most + room)]


def _outline(values: Array) -> tuple[Array, Array]:
    """Return the rows and values to draw. A long series is thinned, but keeps its extremes."""
    size = len(values) // _BUCKETS
    at = np.arange(len(values))
    if size > 2:
        padded = np.append(values, np.full(-len(values) % size, np.nan)).reshape(-1, size)
        extremes = [
            np.where(np.isnan(padded), np.inf, sign * padded).argmin(axis=1) for sign in (1, -1)
        ]
        at = np.unique(np.array(extremes) + size * np.arange(len(padded)))
    return at + 1, values[at]


def _joined(log: Log, spans: Array) -> Array:
    """Return spans of rows as one broken line. Spans less than a pixel apart are merged."""
    if not len(spans):
        return np.array([])
    pixel = max(1, len(log.values) // _BUCKETS)
    starts, ends = spans[:, 0], spans[:, 1] + pixel
    gaps = starts[1:] > ends[:-1]
    starts, ends = starts[np.append(True, gaps)], ends[np.append(gaps, True)]
    return np.column_stack([_x(log, starts), _x(log, ends), np.full(len(starts), None)]).ravel()
