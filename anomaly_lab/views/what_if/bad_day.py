"""A bad day: how far the total cost of one search can exceed its average."""

import math

import numpy as np
import streamlit as st

from anomaly_core import CostRisk, InputError, cost_risk
from anomaly_core.common import format_estimate, format_number, format_percent
from anomaly_core.model import has_prices
from anomaly_lab.charts import base
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.compute.time_budgets import runs_within
from anomaly_lab.formatting import Units, units_of
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if.tables import table_panel

_RUNS, _FEWEST_RUNS = 20_000, 100
_HEADINGS = {"low": "At least (95% interval)", "high": "At most (95% interval)"}


def draw(page: Page) -> None:
    """Show the 95th percentile beside the average, and the chance of exceeding an amount."""
    page.uses("seed")
    scenario, units, result = page.scenario, units_of(page.scenario), page.plan()
    average = result.total_cost_of("index")
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        amount = page_control(
            st.number_input,
            literal(units.cost_title("An amount to stay under")),
            key="amount",
            value=float(f"{min(2 * average.value, 1e15):.1g}"),
            min_value=0.0,
            format="%.10g",
            step=10.0 ** math.floor(math.log10(min(average.value or 1, 1e15))),
        )
    if (runs := runs_within(result, ["index"], _RUNS)) < _FEWEST_RUNS:
        raise InputError(
            "These searches are too long to simulate often enough. Use fewer components, or move "
            "θ⁰ and θ¹ further apart."
        )

    def money(value: float, digits: int = 3) -> str:
        return literal(units.cost(format_number(value, digits)))

    with view:
        risk = cached_with_progress(
            "Simulating days", cost_risk, scenario, runs=runs, seed=page.seed
        )
        percentiles = risk.percentiles()
        bad_day, low, high = percentiles.set_index("percentile").loc[95]
        chance, *interval = map(format_percent, risk.chance_above(amount))
        page.heading(
            f"A search costs {money(average.value)} on average, and 1 in 20 costs "
            f"{money(bad_day)} or more"
        )
        page.metrics(
            Metric("Average", literal(units.cost(format_estimate(average))), str(average.method)),
            Metric("95th percentile", money(bad_day), f"{money(low)} to {money(high)}"),
            Metric(f"Chance of more than {money(amount, 10)}", chance, " to ".join(interval)),
        )
        marked = {"average": average.value, "95th percentile": bad_day}
        page.chart(_exceedance(risk, marked, amount, units), "The chance of exceeding each cost")
        counted = "waiting and every priced item" if has_prices(scenario) else "the waiting alone"
        page.note(
            f"The cost counts {counted}, in index order. The ranges are 95% intervals. "
            f"Method: simulation of {runs:,} searches."
        )
    with table_panel(page) as is_open:
        if is_open:
            page.table(percentiles, "Percentiles of the total cost", _HEADINGS)
    page.code(f"""
        risk = lab.cost_risk(scenario, runs={runs}, seed=seed)
        print(risk.chance_above({amount}), risk.percentiles().to_string(), sep="\\n")
    """)


def _exceedance(
    risk: CostRisk, marked: dict[str, float], amount: float, units: Units
) -> base.Figure:
    most = 1.1 * max(np.quantile(risk.totals, 0.99), amount, *marked.values()) or 1.0
    amounts = np.linspace(0, most, 200)
    chances = [risk.chance_above(x)[0] for x in amounts]
    hover = "More than %{x:,.4~g}: %{y:.1%}<extra></extra>"
    yours = [amount], [risk.chance_above(amount)[0]]
    marks = [
        base.line(amounts, chances, "", base.INDEX, hovertemplate=hover),
        base.dots(*yours, "Your amount", base.VIOLET, "diamond", size=12, hovertemplate=hover),
    ]
    x = base.axis(base.text(units.cost_title("Total cost of one search")), range=[0, most])
    y = base.axis("Chance of costing more", tickformat=".0%", range=[0, 1.02])
    rules = [base.upright(value, label) for label, value in marked.items()]
    rules[1]["y1"] = 0.8  # the two labels stay apart when the rules are close
    return base.figure(marks, x, y, 290, shapes=rules)
