"""One sequential test: its paths, its length, and both against the true θ."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from anomaly_core import Component
from anomaly_core.analysis import binned, paper
from anomaly_core.common import format_number
from anomaly_core.sequential import TESTS, OperatingCharacteristic, StatisticPath
from anomaly_lab import glossary
from anomaly_lab.charts import base

_POINTS_PER_PATH = 250
_LENGTH = "Readings, on average"


def name_of_test(test: str) -> str:
    """Return a test's name for a legend, in words if the glossary has it."""
    if test == paper.FIRST_READING:
        return "SALRT, starting from the first reading"
    return glossary.label(test) if test in glossary.TERMS else TESTS[test].label


def fan(
    paths: Sequence[tuple[StatisticPath, bool]],
    statistic: str,
    verdicts: tuple[str, str] = ("Verdict: abnormal", "Verdict: normal"),
    cap: int | None = None,
) -> base.Figure:
    """Many paths of a test's statistic between its boundaries, and its cap if a path reaches it."""
    longest = max((path for path, _ in paths), key=lambda path: len(path.statistic))
    stride, marks = 1 + len(longest.statistic) // _POINTS_PER_PATH, []

    def steps(path: StatisticPath) -> np.ndarray:
        return np.append(np.arange(0, len(path.statistic), stride), len(path.statistic))

    for alarm, name, colour, symbol, limit in (
        (True, verdicts[0], base.ABNORMAL, "triangle-up", longest.upper),
        (False, verdicts[1], base.NORMAL, "triangle-down", longest.lower),
    ):
        chosen = [path for path, verdict in paths if verdict == alarm]
        x = [n for path in chosen for n in (*steps(path), np.nan)]
        y = [v for path in chosen for v in (*np.append(0, path.statistic)[steps(path)], np.nan)]
        quiet: base.Mark = {"hoverinfo": "skip", "hovertemplate": None}
        marks.append(base.line(x, y, "", base.faded(colour, 0.35), width=1.2, **quiet))
        ends = [len(p.statistic) for p in chosen], [p.statistic[-1] for p in chosen]
        marks.append(base.dots(*ends, name, colour, symbol, size=8))
        at = steps(longest)
        marks.append(base.line(at, np.append(limit[0], limit)[at], "", colour, "dash", width=2))
    x_axis = base.axis("Readings so far", rangemode="tozero", **_whole(len(longest.statistic)))
    rules = [_cap_rule(cap)] if cap and cap <= 1.5 * len(longest.statistic) else []
    return base.figure(marks, x_axis, base.axis(statistic), shapes=rules)


def _cap_rule(cap: int) -> base.Mark:
    rule = base.upright(cap, f"cap {cap:,} ", base.VIOLET)
    rule["label"]["xanchor"] = "right"
    return rule


def sample_sizes(
    law: OperatingCharacteristic, fixed: float = np.nan, cap: int | None = None
) -> base.Figure:
    """The distribution of a test's length, with its mean, its cap and a fixed sample's size."""
    centres, probabilities, width = binned(law)
    rules = [
        base.upright(
            law.expected_samples, f"average {format_number(law.expected_samples)}", base.INDEX
        )
    ]
    if np.isfinite(fixed):
        rules.append(base.upright(fixed, f"<br> fixed<br> sample<br> {fixed:,.0f}"))
    last = np.nanmax([centres[-1] + width, 1.25 * fixed, 3])
    if cap and cap <= last:
        rules.append(_cap_rule(cap))
        rules[-1]["label"] |= {"textposition": "middle", "yanchor": "middle"}
    x = base.axis("Readings until the verdict", range=[0, last], **_whole(last))
    title = "Share of runs" if width == 1 else f"Share of runs, in bins of {width:,}"
    y = base.axis(title, tickformat="~%", range=[0, 1.25 * probabilities.max()])
    if probabilities.max() > 0.8:  # the room for the labels lies above 100%, where no tick belongs
        y["tickvals"] = [0, 0.25, 0.5, 0.75, 1]
    mark = base.bars(centres, probabilities, "", base.faded(base.INDEX, 0.6), width=0.9 * width)
    return base.figure([mark], x, y, shapes=rules)


def against_theta(
    curves: Mapping[str, pd.DataFrame], field: str, part: Component, fixed: pd.DataFrame | None
) -> base.Figure:
    """Each test's `field`, which is p_abnormal or expected_samples, against the true θ."""
    samples, marks = field == "expected_samples", []
    for test, table in curves.items():
        colour, dash = base.TEST_LOOKS.get(test, (base.FORMULA, "longdash"))
        theta, margin = table["theta"], table["samples_margin"]
        if margin.any() and samples:
            marks.append(base.band(theta, table[field] - margin, table[field] + margin, colour))
        elif margin.any():
            marks.append(base.band(theta, table[f"{field}_low"], table[f"{field}_high"], colour))
        marks.append(base.line(theta, table[field], name_of_test(test), colour, dash))
    if fixed is not None:
        values = fixed["fixed_samples" if samples else "fixed_p_abnormal"]
        marks.append(base.line(fixed["theta"], values, "Fixed sample", base.GREY, "dot"))
    return _over_theta(marks, samples, part)


def samples_on_log_scale(curves: Mapping[str, pd.DataFrame], part: Component) -> base.Figure:
    """Draw each test's expected length against the true mean, on a logarithmic axis."""
    chart = against_theta(curves, "expected_samples", part, None)
    chart.layout["yaxis"] |= base.log_axis(_LENGTH, 1, 2, 5)
    return chart


def against_formula(table: pd.DataFrame, field: str, part: Component, formula: str) -> base.Figure:
    """Draw a calculated curve beside the one that an approximate formula gives."""
    samples = field == "expected_samples"
    claimed = table["textbook_samples" if samples else "textbook_p_abnormal"]
    marks = [
        base.line(table["theta"], table[field], "Calculated", base.INDEX),
        base.line(table["theta"], claimed, formula, base.FORMULA, "dash"),
    ]
    return _over_theta(marks, samples, part)


def _over_theta(marks: list[base.Mark], samples: bool, part: Component) -> base.Figure:
    rules = [
        base.upright(part.theta0, "normal", base.NORMAL),
        base.upright(part.theta1, "abnormal", base.ABNORMAL),
    ]
    lower = rules[part.theta0 > part.theta1]["label"]
    lower |= {"xanchor": "right", "text": f"{lower['text']} "}  # so that the two never meet
    if samples:
        y = base.axis(_LENGTH, rangemode="tozero")
    else:
        y = base.axis('Chance of "abnormal"', tickformat=".0%", range=[-0.03, 1.15])
    return base.figure(marks, base.axis("True mean, θ"), y, shapes=rules)


def _whole(most: float) -> base.Mark:
    return {"dtick": 1} if most < 8 else {}
