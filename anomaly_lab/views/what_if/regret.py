"""The plan for the assumed scenario, evaluated under another truth."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, regret, vary
from anomaly_core.common import format_count, format_estimate, format_number, format_percent
from anomaly_core.model import moved, normalised
from anomaly_core.storage import component_table
from anomaly_lab import glossary
from anomaly_lab.charts import base
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Exhibit, Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.views.shared.override_table import overridden, typed
from anomaly_lab.views.what_if.order_charts import cost_bars


def draw(page: Page) -> None:
    assumed, units = page.scenario, units_of(page.scenario)
    results, sliders = st.columns([5, 2], gap="medium")
    with sliders:
        st.markdown("**The truth**")
        table = _scaled(assumed)
    st.markdown("**The truth, one component at a time.** Type over any value.")
    table = overridden("truth", table, "True values")

    with results, page.guarded():
        truth = _truth(assumed, table)
        result = cached_with_progress("Evaluating under the truth", regret, assumed, truth)
        errors, actual = result.errors, result.actual
        promised, real = (
            literal(units.cost(format_estimate(c))) for c in (result.promised, actual)
        )
        page.heading(f"The plan promises {promised} and really costs {real}")
        lost = round(result.regret, 9)
        if count := sum(name in assumed.names for name, _ in typed("truth")):
            page.note(
                f"The truth includes {format_count(count, 'value')} typed in the table below."
            )
        page.metrics(
            Metric(
                "Regret",
                literal(units.cost(format_number(lost))),
                "lost by the wrong order" if lost else "the order is still right",
            ),
            _worst(errors, "false_alarm", "alpha", "Worst false-alarm rate"),
            _worst(errors, "miss", "beta", "Worst miss rate"),
        )
        costs = {
            "Promised": result.promised,
            "Real": actual,
            "Reordered": result.reordered,
            "Redesigned": result.informed,
        }
        colours = [base.GREY, base.FORMULA, base.faded(base.INDEX, 0.6), base.INDEX]
        bars = cost_bars(list(costs), [c.value for c in costs.values()], colours)
        bars.layout["xaxis"]["title"]["text"] = base.text(units.cost_title("Expected cost"))
        page.chart(bars, "The plan's cost, as promised and under the truth")
        excess = actual.value - result.informed.value
        page.note(
            "**Real** is the plan as made, under the truth. **Reordered** keeps its tests, in the "
            "index order of the truth. **Redesigned** fits the tests to the truth as well"
            + (", and costs more because it keeps the error limits" if excess < -1e-9 else "")
            + f". Method: {actual.method}."
        )
        page.code(
            f"truth = {scenario_code(truth)}\nresult = lab.regret(scenario, truth)\n"
            "print(result.promised, result.actual, result.regret, result.errors, sep='\\n')"
        )
        with lazy("True error rates") as panel:
            if panel.open:
                page.table(errors, "True error rates")
    # The page shows the truth in an editor, which a report cannot.
    page.exhibits += [Exhibit("heading", "The truth"), Exhibit("table", (table, {}))]


def _scaled(assumed: Scenario) -> pd.DataFrame:
    table = component_table(assumed)[["name", "prior", "theta0", "theta1"]]
    normal = _share("True normal mean, θ⁰", "true-normal", 50, 150, 100)
    change = _share("True size of the change, θ¹ − θ⁰", "true-change", 10, 200, 70)
    gap = table["theta1"] - table["theta0"]
    table["theta0"] *= normal
    table["theta1"] = table["theta0"] + change * gap
    if assumed.model == "independent":
        steps = ["as assumed", 0.01, 0.05, *(k / 10 for k in range(1, 10)), 0.99]
        about = f"{glossary.tip('prior')} This is the average over the components."
        prior = page_control(
            st.select_slider, "True prior, π", name="true-prior", options=steps, help=about
        )
        if prior != steps[0]:
            table["prior"] = component_table(vary(assumed, "prior", prior))["prior"]
    return table


def _share(label: str, name: str, least: int, most: int, start: int) -> float:
    scale = {"min_value": least, "max_value": most, "value": start, "format": "%d%%"}
    about = "As a share of what the plan assumes, for every component."
    return float(page_control(st.slider, label, name=name, help=about, **scale)) / 100


def _truth(assumed: Scenario, table: pd.DataFrame) -> Scenario:
    parts = [
        moved(part, row["theta0"], row["theta1"], prior=row["prior"])
        for part, row in zip(assumed.components, table.to_dict("records"), strict=True)
    ]
    return replace(assumed, components=normalised(parts) if assumed.model == "exclusive" else parts)


def _worst(errors: pd.DataFrame, error: str, limit: str, label: str) -> Metric:
    over = (errors[error] > errors[limit]).sum()
    return Metric(
        label, format_percent(errors[error].max()), f"{over:,} of {len(errors):,} over the limit"
    )
