"""What if I am wrong? The present plan, evaluated under a truth that the user supposes."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, regret, vary
from anomaly_core.common import format_count, format_estimate, format_number, format_percent
from anomaly_core.model import component_with_means, normalised
from anomaly_core.storage import component_table
from anomaly_lab import glossary
from anomaly_lab.charts import base
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Exhibit, Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.views.shared.override_table import overridden, typed
from anomaly_lab.views.what_if.cost_bars import cost_bars
from anomaly_lab.views.what_if.tables import table_panel


def draw(page: Page) -> None:
    """Ask what the truth might be, and show what the present plan would cost under it."""
    assumed, units = page.scenario, units_of(page.scenario)
    results, sliders = st.columns([5, 2], gap="medium")
    with sliders:
        st.markdown("**Suppose that the truth is**")
        table, suppositions = _truth_from_sliders(assumed)
    with st.container(key="true-values"):
        st.markdown("**The supposed truth for each component.** Type over any value.")
        table = overridden("truth", table, "True values")
    if count := sum(name in assumed.names for name, _ in typed("truth")):
        suppositions.append(f"the truth includes the {format_count(count, 'value')} that you typed")

    with results, page.guarded():
        truth = _truth(assumed, table)
        result = cached_with_progress("Evaluating under the truth", regret, assumed, truth)
        errors, actual = result.errors, result.actual
        promised, real = (
            literal(units.cost(format_estimate(c))) for c in (result.promised, actual)
        )
        if suppositions:
            condition = " and ".join(suppositions)
            page.heading(f"If {condition}, the plan costs {real} instead of {promised}")
        else:
            page.heading(f"If every input is right, the plan costs {promised}, as it promises")
        lost = round(result.regret, 9)
        page.metrics(
            Metric(
                "Regret",
                literal(units.cost(format_number(lost))),
                "the cost of the wrong order" if lost else "the order is still right",
            ),
            _worst(errors, "false_alarm", "alpha", "Worst false-alarm rate"),
            _worst(errors, "miss", "beta", "Worst miss rate"),
        )
        costs = {
            "As promised": result.promised,
            "Same plan": actual,
            "New order": result.reordered,
            "New order and tests": result.informed,
        }
        colours = [base.GREY, base.FORMULA, base.faded(base.INDEX, 0.6), base.INDEX]
        values, title = [cost.value for cost in costs.values()], units.cost_title("Expected cost")
        bars = cost_bars(list(costs), values, colours, title)
        page.chart(bars, "The plan's cost, as promised and under the supposed truth")
        note = (
            "This truth is a supposition for you to change, not a finding. The last three bars are "
            "costs under it: of your plan, of your tests in the best order for that truth, and of "
            "a plan made for that truth."
        )
        if result.informed.value > actual.value + 1e-9:
            note += " The last costs more because its tests are long enough to keep their limits."
        page.note(f"{note} Method: {actual.method}.")
        page.code(
            f"truth = {scenario_code(truth)}\nresult = lab.regret(scenario, truth)\n"
            "print(result.promised, result.actual, result.regret, result.errors, sep='\\n')"
        )
        with table_panel(page, "Table of true error rates", "true-error-rates") as is_open:
            if is_open:
                page.table(errors, "True error rates")
    # The editor is no exhibit, so the report gets its values as a table.
    page.exhibits += [Exhibit("heading", "The supposed truth"), Exhibit("table", (table, {}))]


def _truth_from_sliders(assumed: Scenario) -> tuple[pd.DataFrame, list[str]]:
    """Draw the sliders. Return the true values, and in words how they differ from the assumed."""
    table = component_table(assumed)[["name", "prior", "theta0", "theta1"]]
    normal = _share("True normal mean, θ⁰", "true-normal", 50, 150, 100)
    change = _share("True size of the change, θ¹ − θ⁰", "true-change", 10, 200, 70)
    suppositions = [
        f"{subject} are {share:.0%} of what you assumed"
        for subject, share in (("the normal means", normal), ("the changes", change))
        if share != 1
    ]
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
            suppositions.append(f"the average prior is {prior:.0%}")
    return table, suppositions


def _share(label: str, name: str, least: int, most: int, start: int) -> float:
    scale = {"min_value": least, "max_value": most, "value": start, "format": "%d%%"}
    about = "As a share of what the plan assumes, for every component."
    return float(page_control(st.slider, label, name=name, help=about, **scale)) / 100


def _truth(assumed: Scenario, table: pd.DataFrame) -> Scenario:
    parts = [
        component_with_means(part, row["theta0"], row["theta1"], prior=row["prior"])
        for part, row in zip(assumed.components, table.to_dict("records"), strict=True)
    ]
    return replace(assumed, components=normalised(parts) if assumed.model == "exclusive" else parts)


def _worst(errors: pd.DataFrame, error: str, limit: str, label: str) -> Metric:
    over = (errors[error] > errors[limit]).sum()
    return Metric(
        label, format_percent(errors[error].max()), f"{over:,} of {len(errors):,} over the limit"
    )
