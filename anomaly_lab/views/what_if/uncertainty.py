"""Rough guesses: whether the order holds when every prior and cost may be off by a factor."""

import pandas as pd
import streamlit as st

from anomaly_core import input_uncertainty
from anomaly_core.common import format_estimate, format_percent, shorten
from anomaly_lab.charts import base
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if.tables import table_panel

_FACTORS = [1.1, 1.25, 1.5, 2, 3, 5, 10]
_MOST_BARS = 10
_HEADINGS = {
    "rank": "Rank now",
    "first": "Share of draws first",
    "rank_low": "Rank from (5%)",
    "rank_high": "Rank to (95%)",
}


def draw(page: Page) -> None:
    """Show how often each component comes first, and the regret of keeping the present order."""
    page.uses("seed")
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        factor = page_control(
            st.select_slider,
            "Each prior and cost may be off by a factor of",
            name="factor",
            options=_FACTORS,
            value=2,
            format_func="{:g}".format,
            help="With a factor of 2, each true value lies between half and twice your guess.",
        )
    with view:
        page.plan()
        options = {"factor": factor, "seed": page.seed}
        result = cached_with_progress("Drawing inputs", input_uncertainty, page.scenario, **options)
        leader = result.ranks.iloc[0]
        page.heading(
            f"If your guesses are off by up to a factor of {factor:g}, keeping the present order "
            f"wastes {format_percent(result.regret_share)} of the cost"
        )
        page.metrics(
            Metric(
                literal(f"“{shorten(leader['name'], 24)}” stays first"),
                format_percent(leader["first"], 0),
                "of the trials",
            ),
            Metric("The whole order holds", format_percent(result.same_order, 0), "of the trials"),
            Metric(
                "Expected regret",
                literal(units_of(page.scenario).cost(format_estimate(result.regret))),
                "the average extra cost",
            ),
        )
        page.chart(_first_places(result.ranks), "How often each component comes first")
        page.note(
            f"In each of {result.draws:,} trials, every prior and every cost is multiplied by its "
            f"own random number between 1/{factor:g} and {factor:g}. The "
            "regret is what the present "
            f"order costs beyond the index order of that trial. Method: {result.regret.method}."
        )
    with table_panel(page) as is_open:
        if is_open:
            page.table(result.ranks, "Ranks under rough guesses", _HEADINGS)
    page.code(f"""
        result = lab.input_uncertainty(scenario, factor={factor}, seed=seed)
        print(result.same_order, result.regret, result.ranks.to_string(), sep="\\n")
    """)


def _first_places(ranks: pd.DataFrame) -> base.Figure:
    shown = ranks.nlargest(_MOST_BARS, "first").sort_index()
    names, shares = shown["name"].tolist(), shown["first"]
    places, hover = base.places(names), "%{x:.1%}<extra></extra>"
    marks = [
        base.bars(shares, places, "", base.INDEX, orientation="h", hovertemplate=hover),
        base.labels(shares, places, (f"{share:.0%}" for share in shares)),
    ]
    span = [0, 1.15 * shares.max()]
    x = base.axis("Share of the trials in which it comes first", tickformat=".0%", range=span)
    return base.figure(marks, x, base.rows(names), base.rows_height(len(names)))
