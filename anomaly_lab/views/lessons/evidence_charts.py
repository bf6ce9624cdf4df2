"""The charts of the lessons on one test: a run, a single reading, and the boundaries."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from anomaly_core.common import format_number
from anomaly_core.search import Track
from anomaly_core.sequential import StatisticPath
from anomaly_lab.charts import base
from anomaly_lab.views.lessons.examples import ABNORMAL_MEAN, NORMAL_MEAN

Paths: TypeAlias = Sequence[tuple[StatisticPath, bool]]  # each with whether it ended in "abnormal"

_NO_HOVER: base.Mark = {"hoverinfo": "skip", "hovertemplate": None}
_FIRST_READINGS, _MOST_READINGS = 10, 60  # of many paths, before and after the reveal


def signed(step: float) -> str:
    """Write a step of the evidence with its sign, such as "+0.7" or "−1.1"."""
    return f"{step:+.1f}".replace("-", "−")


def one_run(track: Track, taken: int, fixed: float) -> base.Figure:
    """Draw the first `taken` readings of a run, above the evidence that they add up to.

    `fixed` is the size of the equally reliable fixed sample.
    """
    steps, score = np.arange(taken + 1), np.append(0, track.path.statistic[:taken])
    rising, last = np.diff(score) > 0, 1.03 * max(fixed, len(track.times))
    upper, lower = track.path.upper[0], track.path.lower[0]
    marks = [base.line(steps, score, "", base.GREY, width=2)]
    rules = [base.upright(fixed, "")]
    remarks = [_ending_at(fixed, lower / 2, f"a fixed sample<br>stops here: {fixed:,.0f}")]
    for chosen, mean, bound, colour, symbol, state, side in (
        (rising, ABNORMAL_MEAN, upper, base.ABNORMAL, "triangle-up", "abnormal", "bottom"),
        (~rising, NORMAL_MEAN, lower, base.NORMAL, "triangle-down", "normal", "top"),
    ):
        at, readings = steps[1:][chosen], track.observations[:taken][chosen]
        marks.append(base.dots(at, readings, "", colour, symbol, yaxis="y2"))
        marks.append(base.dots(at, score[1:][chosen], "", colour, symbol))
        for level, axis, dash, words in (
            (mean, "y2", "dot", f"{state} mean: {mean}"),
            (bound, "y", "dash", f"boundary: declare {state}"),
        ):
            ends = {"x0": 0, "x1": last, "y0": level, "y1": level, "yref": axis}
            rules.append({"type": "line", **ends, "line": {"color": colour, "dash": dash}})
            remarks.append(_ending_at(fixed, level, words, yref=axis, yanchor=side))
        if taken == len(track.times) and chosen[-1]:
            marks.append(base.dots([taken], score[-1:], "", colour, "circle-open", size=22))
    return base.figure(
        marks,
        base.axis("Minutes, with one reading in each", range=[0, last]),
        base.axis("Evidence", domain=[0, 0.66], range=[-1.4 * upper, 1.4 * upper]),
        yaxis2=base.axis("Reading", domain=[0.72, 1], range=[3, 22], showgrid=False),
        shapes=rules,
        annotations=remarks,
        margin={"l": 60, "r": 8, "t": 4, "b": 52},
    )


def distributions(table: pd.DataFrame, reading: int) -> base.Figure:
    """Draw the chance of each reading in both states, from `reading_evidence`, and mark one."""
    marks = []
    for field, name, colour, symbol in (
        ("p_normal", "Normal service", base.NORMAL, "triangle-down"),
        ("p_abnormal", "Abnormal service", base.ABNORMAL, "triangle-up"),
    ):
        look: dict[str, Any] = {
            "mode": "lines+markers",
            "marker": {"symbol": symbol, "size": np.where(table["reading"] == reading, 15, 7)},
            "fill": "tozeroy",
            "fillcolor": base.faded(colour, 0.12),
            "hovertemplate": "%{x} errors: %{y:.2%}",
        }
        marks.append(base.line(table["reading"], table[field], name, colour, width=2, **look))
    x = base.axis("Reading (errors in one minute)", range=[1.5, 22.5], dtick=2)
    y = base.axis("Chance", tickformat=".0%", range=[0, 0.15], dtick=0.05)
    return base.figure(marks, x, y, shapes=[base.upright(reading, f"reading: {reading}")])


def distributions_and_steps(table: pd.DataFrame, reading: int) -> base.Figure:
    """Draw `distributions` above the step that each reading adds to the evidence."""
    chart, row = distributions(table, reading), table.loc[reading]
    colours = [
        base.faded(base.ABNORMAL if step > 0 else base.NORMAL, 1 if at == reading else 0.3)
        for at, step in table["step"].items()
    ]
    chart.data.append(base.bars(table["reading"], table["step"], "", colours, yaxis="y2"))
    rises = row["step"] > 0
    remarks = [
        base.remark(
            reading,
            0,
            f"<b>step: {signed(row['step'])}</b> ",
            yref="y2",
            xanchor="right",
            yanchor="top" if rises else "bottom",
        )
    ]
    if not rises:
        remarks[0] |= {"xanchor": "left", "xshift": 4}
    # The larger chance is written above its mark and the smaller one beside it, so they never meet.
    smaller, larger = sorted(["p_normal", "p_abnormal"], key=lambda field: row[field])
    for field, outwards in ((larger, True), (smaller, False)):
        to_the_right = outwards == rises
        words = f"<b>{format_number(100 * row[field])}%</b>"
        place = {
            "xanchor": "left" if to_the_right else "right",
            "xshift": 9 if to_the_right else -9,
            "yanchor": "bottom" if outwards or row[field] < 0.02 else "top",
        }
        remarks.append(base.remark(reading, row[field], words, **place))
    chart.layout["xaxis"] |= {"anchor": "y2"}
    chart.layout["yaxis"] |= {"domain": [0.42, 1], "range": [0, 0.16]}
    steps_axis = base.axis("Step", domain=[0, 0.35], range=[-2.1, 2.1], tickvals=[-2, 0, 2])
    chart.layout.update(yaxis2=steps_axis, annotations=remarks)
    chart.layout["margin"] |= {"t": 30, "b": 52}
    return chart


def paths_without_boundaries(paths: Paths) -> base.Figure:
    """Draw the start of many paths, with nothing that shows where the boundaries are."""
    starts = [path.statistic[:_FIRST_READINGS] for path, _ in paths]
    return _with_ratio_scale([_lines(starts, "", base.faded(base.GREY, 0.5))], _FIRST_READINGS, 5.5)


def paths_between_boundaries(paths: Paths) -> base.Figure:
    """Draw many paths of normal services, with the boundaries and the false alarms marked."""
    upper, lower = paths[0][0].upper[0], paths[0][0].lower[0]
    cleared = [path.statistic for path, alarm in paths if not alarm]
    alarms = [path.statistic for path, alarm in paths if alarm]
    ends = [len(path) for path in alarms], [path[-1] for path in alarms]
    marks = [
        _lines(cleared, "Declared normal", base.faded(base.NORMAL, 0.3)),
        _lines(alarms, "", base.ABNORMAL),
        base.dots(*ends, "False alarm", base.ABNORMAL, "triangle-up", size=12),
    ]
    last = max([_MOST_READINGS, *ends[0]]) + 1
    chart = _with_ratio_scale(marks, last, 8.5)
    chart.layout["annotations"] = []
    for level, colour, name, side in (
        (upper, base.ABNORMAL, "upper", "bottom"),
        (lower, base.NORMAL, "lower", "top"),
    ):
        chart.data.append(base.line([0, last], [level] * 2, "", colour, "dash", **_NO_HOVER))
        words = f"<b>{name} boundary: {signed(level)}</b>"
        chart.layout["annotations"].append(_ending_at(last, level, words, yanchor=side))
    return chart


def _lines(paths: Sequence[np.ndarray], name: str, colour: str) -> base.Mark:
    x = [step for path in paths for step in (*range(len(path) + 1), np.nan)]
    y = [value for path in paths for value in (0, *path, np.nan)]
    return base.line(x, y, name, colour, width=1.3, **_NO_HOVER)


def _with_ratio_scale(marks: list[base.Mark], last: float, reach: float) -> base.Figure:
    """Put the evidence on the left axis, and the same heights as likelihood ratios on the right."""
    levels = np.log(10.0) * np.arange(-3, 4)
    ticks = {"range": [-reach, reach], "tickvals": levels}
    ratios = ["1/1,000", "1/100", "1/10", "1", "10", "100", "1,000"]
    evidence = base.axis("Evidence", ticktext=[signed(x) if x else "0" for x in levels], **ticks)
    right = {"overlaying": "y", "side": "right", "showgrid": False, "zeroline": False}
    ratio = base.axis("Times likelier if abnormal", ticktext=ratios, **ticks, **right)
    anchor = base.line([], [], "", base.GREY, yaxis="y2")  # Plotly hides an axis that has no mark
    x = base.axis("Readings so far", range=[0, last])
    chart = base.figure([*marks, anchor], x, evidence, yaxis2=ratio)
    chart.layout["margin"] |= {"r": 84, "t": 30, "b": 52}
    return chart


def _ending_at(x: float, y: float, words: str, **options: object) -> base.Mark:
    return base.remark(x, y, f"{words} ", xanchor="right", **options)
