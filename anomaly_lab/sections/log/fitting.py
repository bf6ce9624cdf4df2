"""Each component's fitted model, and the way from the fit to the other pages."""

import pandas as pd
import streamlit as st

from anomaly_core import InputError
from anomaly_core.logs import columns_of
from anomaly_lab.charts import logs as charts
from anomaly_lab.formats import counted, word
from anomaly_lab.markup import literal
from anomaly_lab.sections.log.source import show_notices
from anomaly_lab.sections.log.study import Study
from anomaly_lab.shell.overrides import overridden
from anomaly_lab.shell.page import Page

_STAND_IN = (
    "There, a Gaussian test stands in for each robust one: it takes about as long, and its β is "
    "the estimated miss rate. So figures marked exact are only estimates for your log."
)


def headline(study: Study) -> str:
    try:
        fitted = study.fitted()
    except InputError:  # the open tab gives the reason
        return "This log cannot be fitted as it is set"
    robust = (fitted.table()["family"] == "robust").sum()
    return (
        f"Test {literal(fitted.order[0])} first. The robust test is used for {robust or 'none'} "
        f"of {counted(len(fitted.order), 'component')}"
    )


def draw(study: Study, page: Page) -> None:
    with page.guarded():
        _models(study, page)
    # Drawn even if the fit failed, since a value typed here may be the cause.
    page.say(
        "**Costs, priors and changes.** Type over any of them; a ratio below 1 is a drop."
        + " The exclusive model rescales these priors to sum to 1."
        * (page.scenario.model == "exclusive")
    )
    first, last = study.arguments["baseline_rows"]
    means = study.recording.log.values.iloc[first - 1 : last].mean().abs()
    suggested = {
        "name": means.index,
        "cost": means.to_numpy(),
        "prior": 0.5,
        "ratio": study.arguments["ratio"],
    }
    overridden(study.key, pd.DataFrame(suggested), "Costs and priors")


def _models(study: Study, page: Page) -> None:
    fitted = study.fitted()
    show_notices(fitted.notices)
    table = fitted.table()
    robust = "robust" in table["family"].tolist()
    said = ["The fit is now the scenario on every page."]
    said += [_STAND_IN] * robust
    st.button(
        "Use this fit as the scenario",
        on_click=lambda: page.state.load(fitted.scenario, edited=True, said=said),
        type="primary",
        disabled=fitted.scenario == page.scenario,
    )
    shown = [name for name in study.shown if name in columns_of(fitted)]
    for start in range(0, len(shown), 2):
        for place, name in zip(st.columns(2, gap="medium"), shown[start : start + 2], strict=False):
            column = columns_of(fitted)[name]
            with place:
                page.say(f"**{literal(name)}**: {word(column.family)} test")
                page.chart(charts.fitted(column), "Baseline and fitted model")
                page.note(column.diagnosis.verdict())
    page.table(table, "Fit")
    if robust:
        page.note(
            "A robust test's figures are estimates from the baseline. It is tuned to keep α, and "
            "its miss rate may exceed β. A rate of 0 means only that none was seen there."
        )
    page.code("print(fit.order, fit.table().to_string(), sep='\\n')")
