"""Each component's fitted model, and the way from the fit to the other pages."""

import pandas as pd
import streamlit as st

from anomaly_core.common import format_count
from anomaly_core.logs import columns_of
from anomaly_lab.formatting import option_label
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.views.shared.override_table import overridden
from anomaly_lab.views.your_data import known_change, result_charts
from anomaly_lab.views.your_data.loading.source import show_notices
from anomaly_lab.views.your_data.log_context import LogContext


def draw(study: LogContext, page: Page) -> None:
    """Draw the tab that fits a scenario to the log's baseline."""
    given = known_change.with_chart(study, page)
    with page.guarded():
        _models(given, page)
    # Drawn even if the fit failed, since a value typed here may be the cause.
    said = "**Costs, priors and changes.** Type over any of them; a ratio below 1 is a drop."
    if given.arguments["model"] == "exclusive":
        said += " The exclusive model rescales these priors to sum to 1."
    page.say(said)
    first, last = given.arguments["baseline_rows"]
    means = study.log.values.iloc[first - 1 : last].mean().abs()
    suggested = {
        "name": means.index,
        "cost": means.to_numpy(),
        "prior": 0.5,
        "ratio": given.arguments["ratio"],
    }
    overridden(known_change.TYPED, pd.DataFrame(suggested), "Costs and priors")


def _models(given: known_change.KnownChange, page: Page) -> None:
    fitted = given.fitted()
    table = fitted.table()
    robust = (table["family"] == "robust").sum()
    given.study.answer(
        page,
        f"Test {literal(fitted.order[0])} first. The robust test is used for {robust} "
        f"of {format_count(len(table), 'component')}",
    )
    show_notices(fitted.notices)
    said = ["The fit is now the scenario on every page."]
    st.button(
        "Use this fit as the scenario",
        on_click=lambda: page.state.load(fitted.scenario, edited=True, said=said),
        type="primary",
        disabled=fitted.scenario == page.scenario,
    )
    shown = [name for name in given.shown if name in columns_of(fitted)]
    for start in range(0, len(shown), 2):
        for place, name in zip(st.columns(2, gap="medium"), shown[start : start + 2], strict=False):
            column = columns_of(fitted)[name]
            with place:
                page.say(f"**{literal(name)}**: {option_label(column.family)} test")
                page.chart(result_charts.fitted(column), "Baseline and fitted model")
                page.note(column.diagnosis.verdict())
    page.table(table, "Fit")
    stand_in = (
        "A robust test's figures are estimates: those of a Gaussian stand-in that takes as long on "
        "average, and errs as often where trials on the baseline exceeded α or β."
    )
    given.describe(page, stand_in if robust else "The figures are those of the fitted families.")
    page.code("print(fit.order, fit.table().to_string(), sep='\\n')")
