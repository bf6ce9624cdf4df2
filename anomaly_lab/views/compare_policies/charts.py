"""The charts of Compare policies."""

import numpy as np
import pandas as pd

from anomaly_core.common import format_percent, format_to_margin
from anomaly_core.search import running_average
from anomaly_lab import glossary
from anomaly_lab.charts import base
from anomaly_lab.formatting import Units


def expected_costs(table: pd.DataFrame, units: Units) -> base.Figure:
    """Draw each policy's expected cost as a bar, and its simulated cost with a 95% interval."""
    labels = [base.policy_label(name) for name in table["policy"]]
    colours, at = [base.policy_colour(name) for name in table["policy"]], base.places(labels)
    hover: base.Mark = {"hovertemplate": "%{x:,.6~g}<extra></extra>"}
    pale = [base.faded(colour, 0.5) for colour in colours]
    margin = base.whiskers(table["margin"], table["margin"], base.GREY)
    ends = np.fmax(table["expected"], table["simulated"] + table["margin"]).fillna(0)
    costs = zip(table["expected"], table["expected_margin"], strict=True)
    texts = [f"  {base.text(_cost_text(cost, margin, units))}" for cost, margin in costs]
    marks = [
        base.bars(table["expected"], at, "", pale, orientation="h", **hover),
        base.dots(table["simulated"], at, "", colours, "diamond", error_x=margin, **hover),
        base.labels(ends, at, texts),
        # Stand-ins for the legend, which would otherwise take the first policy's colour.
        base.dots([np.nan], [1], "Expected", base.faded(base.GREY, 0.5), "square", size=12),
        base.dots([np.nan], [1], "Simulated, with 95% interval", base.GREY, "diamond"),
    ]
    x = _cost_axis(
        "Expected cost of one search", units, range=[0, 1.4 * table["calculated"].max() or 1]
    )
    return base.figure(marks, x, base.rows(labels), 120 + 30 * len(labels))


def _cost_text(cost: float, margin: float, units: Units) -> str:
    if np.isnan(cost):
        return "simulating…"
    amount = units.cost(format_to_margin(cost, margin))
    return f"{amount} ± {format_to_margin(margin, margin)}" if margin > 0 else amount


def _cost_axis(title: str, units: Units, **options: object) -> base.Mark:
    return base.axis(base.text(units.cost_title(title)), **options)


def distributions(costs: pd.DataFrame, units: Units) -> base.Figure:
    """Histograms of the cost of one run, for two policies."""
    edges = np.histogram_bin_edges(costs, 40, tuple(np.quantile(costs, [0, 0.999])))
    marks = []
    for name, dash in zip(costs, ("solid", "dash"), strict=True):
        shares = np.histogram(costs[name], edges)[0] / len(costs)
        colour = base.policy_colour(name)
        fill = {"fill": "tozeroy", "fillcolor": base.faded(colour, 0.25), "width": 2}
        mark = base.line(edges, np.append(shares, 0), base.policy_label(name), colour, dash, **fill)
        mark["line"]["shape"] = "hv"
        marks.append(mark)
    y = base.axis("Share of runs", tickformat=".0%")
    return base.figure(marks, _cost_axis("Cost of one run", units), y, 310)


def wins(table: pd.DataFrame) -> base.Figure:
    """The shares of runs that the index order wins, ties and loses against each rival."""
    labels = [base.policy_label(name) for name in table["policy"]]
    shares = {
        "Index wins": (table["index_wins"], base.INDEX),
        "Tie": (table["ties"], base.faded(base.GREY, 0.3)),
        "Rival wins": ((1 - table["index_wins"] - table["ties"]).clip(lower=0), base.FORMULA),
    }
    marks = [
        base.bars(
            values,
            base.places(labels),
            name,
            colour,
            orientation="h",
            text=[
                format_percent(value, 0) if value > 0.15 and name != "Tie" else ""
                for value in values
            ],
            textposition="inside",
            insidetextfont={"color": base.INK, "size": 12},
            constraintext="none",
            hovertemplate="%{x:.1%}",
        )
        for name, (values, colour) in shares.items()
    ]
    x = base.axis("Share of runs", tickformat=".0%", range=[0, 1])
    chart = base.figure(marks, x, base.rows(labels), 310, barmode="stack", bargap=0.12)
    chart.layout["legend"]["traceorder"] = "normal"
    return chart


def convergence(costs: pd.DataFrame, theory: dict[str, float], units: Units) -> base.Figure:
    """The running average of the cost, against the calculated value."""
    runs = np.unique(np.geomspace(1, len(costs), 120).round().astype(int))
    marks = []
    for name in costs:
        mean, margin = (values[runs - 1] for values in running_average(costs[name].to_numpy()))
        colour, margin = base.policy_colour(name), np.where(runs < 10, np.nan, margin)
        marks.append(base.band(runs, mean - margin, mean + margin, colour))
        marks.append(base.line(runs, mean, base.policy_label(name), colour, width=2))
        if np.isfinite(theory[name]):
            label = "Calculated" if name == "index" else ""
            marks.append(
                base.line(runs[[0, -1]], [theory[name]] * 2, label, colour, "dot", width=1.5)
            )
    x = base.log_axis("Runs so far", 1)
    return base.figure(marks, x, _cost_axis("Average cost", units), 280)


def error_rates(table: pd.DataFrame) -> base.Figure:
    """Draw each component's error limit, its calculated error rate and the simulated interval."""
    at, marks = np.arange(1, len(table) + 1), []
    common = {
        "customdata": [base.text(name) for name in table["name"]],
        "hovertemplate": "%{customdata}: %{y:.3~g}",
    }
    for error, limit, label, colour, symbol, shift in (
        ("false_alarm", "alpha", "False alarm", base.NORMAL, "circle", -0.12),
        ("miss", "beta", "Miss", base.ABNORMAL, "square", 0.12),
    ):
        edges = np.repeat(at, 2) + np.tile([-0.5, 0.5], len(at))
        name = glossary.label(limit)
        dash = {"alpha": "solid", "beta": "dash"}[limit]  # equal limits then both show
        marks.append(base.line(edges, np.repeat(table[limit], 2), name, colour, dash, width=1.5))
        size = 7 if len(at) <= base.MOST_NAMED_ROWS else 3
        marks.append(
            base.dots(at + shift, table[error], label, colour, symbol, size=size, **common)
        )
        seen = table[f"{error}_simulated"].where(lambda rate: rate > 0)
        bars = base.whiskers(seen - table[f"{error}_low"], table[f"{error}_high"] - seen, colour)
        if len(at) <= base.MOST_NAMED_ROWS:
            marks.append(
                base.dots(at + shift, seen, "", colour, f"{symbol}-open", error_y=bars, **common)
            )
    x = base.axis("Component, in input order", tickformat="d")
    if len(at) < 13:
        x = base.axis(tickvals=at, ticktext=[base.short(name, 12) for name in table["name"]])
        x["ticklabeloverflow"] = "allow"  # or a phone drops the last name
    rates = table[["alpha", "beta", "false_alarm", "miss"]].to_numpy()
    y = base.log_axis("Error rate", *((1, 2, 5) if rates.min() > 1e-3 else ()))
    return base.figure(marks, x, y | ({"dtick": 1} if 1e-7 < rates.min() <= 1e-3 else {}), 400)
