"""Each component's fitted model, and the way from the fit to the other pages."""

import pandas as pd
import streamlit as st

from anomaly_core.logs import columns_of
from anomaly_lab.charts import log_figures
from anomaly_lab.formats import counted, word
from anomaly_lab.markup import literal
from anomaly_lab.sections.log import change
from anomaly_lab.sections.log.source import show_notices
from anomaly_lab.sections.log.study import Study
from anomaly_lab.shell.overrides import overridden
from anomaly_lab.shell.page import Page


def draw(study: Study, page: Page) -> None:
    given = change.with_chart(study, page)
    with page.guarded():
        _models(given, page)
    # Drawn even if the fit failed, since a value typed here may be the cause.
    page.say(
        "**Costs, priors and changes.** Type over any of them; a ratio below 1 is a drop."
        + " The exclusive model rescales these priors to sum to 1."
        * (given.arguments["model"] == "exclusive")
    )
    first, last = given.arguments["baseline_rows"]
    means = study.log.values.iloc[first - 1 : last].mean().abs()
    suggested = {
        "name": means.index,
        "cost": means.to_numpy(),
        "prior": 0.5,
        "ratio": given.arguments["ratio"],
    }
    overridden(change.TYPED, pd.DataFrame(suggested), "Costs and priors")


def _models(given: change.Change, page: Page) -> None:
    fitted = given.fitted()
    table = fitted.table()
    robust = (table["family"] == "robust").sum()
    given.study.answer(
        page,
        f"Test {literal(fitted.order[0])} first. The robust test is used for {robust} "
        f"of {counted(len(table), 'component')}",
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
                page.say(f"**{literal(name)}**: {word(column.family)} test")
                page.chart(log_figures.fitted(column), "Baseline and fitted model")
                page.note(column.diagnosis.verdict())
    page.table(table, "Fit")
    stand_in = (
        "A robust test's figures are estimates: those of a Gaussian stand-in that takes as long on "
        "average, and errs as often where trials on the baseline exceeded α or β."
    )
    given.describe(page, stand_in if robust else "The figures are those of the fitted families.")
    page.code("print(fit.order, fit.table().to_string(), sep='\\n')")
