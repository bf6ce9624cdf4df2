"""Every component watched to the end of the log: for any change, or for one of a given size."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_core import InputError, backtest
from anomaly_core.common import format_count, format_percent, shorten
from anomaly_core.logs import GRACE, LEVEL_ONLY, Backtest, Fit, describe_row
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.views.your_data import known_change, locate
from anomaly_lab.views.your_data import log_charts as charts
from anomaly_lab.views.your_data.loading import source
from anomaly_lab.views.your_data.log_context import LogContext, beside, file_code, more_settings

_KINDS = {"any": "Any change", "ratio": "A given ratio"}
_MOST_LISTED = 500  # alarms to choose from; the chart and the table have them all
_HEADINGS = {
    "median_delay": "Median delay, rows",
    "since": "From row",
    "until": "To row",
    "row": "Raised at row",
    "time": "Raised at",
}


def draw(study: LogContext, page: Page) -> None:
    """Draw the tab that watches the whole log and lists the alarms."""
    view, controls = beside()
    below = st.container()
    labels, file = source.labels_for(study.recording) or (None, None)
    page.code("labels = " + (f"lab.read_labels({file_code(file, 'log')})" if file else "None"))
    with controls:
        choice = {"options": list(_KINDS), "default": "any", "required": True}
        kind = page_control(
            st.segmented_control, "Watch for", name="for", format_func=_KINDS.get, **choice
        )
    watch = _for_any_change if kind == "any" else _for_the_ratio
    try:
        results, chosen = watch(study, page, labels, view, controls)
    except InputError as error:
        study.answer(page, "The log cannot be watched with these settings")
        is_counted = "count_every" in study.recording.file.options
        advice = " A shorter **Count every** gives more rows." if is_counted else ""
        view.error(literal(str(error)) + advice)
        return
    with controls:
        _choose_an_alarm(study, chosen.alarms)
    with below:
        source.show_notices(chosen.notices)
        totals = pd.DataFrame([{"family": name, **r.totals()} for name, r in results.items()])
        page.table(totals, "Backtest totals", _HEADINGS)
        page.table(chosen.alarms, "Alarms", _HEADINGS)
        with lazy("By component, by window, and every decision", name="details") as panel:
            if panel.open:
                for part in (
                    ("summary", "windows", "decisions") if file else ("summary", "decisions")
                ):
                    tables = {name: getattr(result, part) for name, result in results.items()}
                    table = pd.concat(tables, names=["family"]).reset_index("family")
                    page.table(table.reset_index(drop=True), f"Backtest {part}")


def _for_any_change(
    study: LogContext,
    page: Page,
    labels: pd.DataFrame | None,
    view: DeltaGenerator,
    controls: DeltaGenerator,
) -> tuple[dict[str, Backtest], Backtest]:
    with controls:
        settings: dict[str, Any] = {"baseline_rows": study.baseline()}
        with more_settings():
            settings |= {"direction": locate.direction()} | study.limits()
            shown = study.picker()
    result = study.work("watch", backtest, study.log, labels=labels, **settings)
    study.answer(page, _in_words(study, result))
    with view:
        names = shown(result.alarms["name"].unique().tolist())
        chart = charts.alarms(study.log, names, settings["baseline_rows"], result, labels)
        page.chart(chart, "Alarms over the series", _on_drag(study, result))
        method = "From there the baseline moves along, so a lasting new level raises one alarm."
        if labels is not None:
            method += (
                f" An alarm counts as false unless it comes in a labelled window or within {GRACE} "
                "rows after one."
            )
        study.describe(page, settings["baseline_rows"], f"{method} {LEVEL_ONLY}")
    page.code(f"print(lab.backtest(log, labels=labels, **{settings}).totals())")
    return {"robust": result}, result


def _for_the_ratio(
    study: LogContext,
    page: Page,
    labels: pd.DataFrame | None,
    view: DeltaGenerator,
    controls: DeltaGenerator,
) -> tuple[dict[str, Backtest], Backtest]:
    with controls:
        given = known_change.controls(study, page, searches=False)
    family, baseline = given.arguments["family"], given.arguments["baseline_rows"]
    results = {
        name: study.work(f"backtest {name}", Fit.backtest, given.fitted(name), labels)
        for name in dict.fromkeys(["plain", "robust", family])
    }
    plain, robust = results["plain"].totals(), results["robust"].totals()
    if labels is None:
        said = (
            f"The plain test raises {plain['alarms']:,} alarms, the robust one {robust['alarms']:,}"
        )
    else:
        rates = [format_percent(totals["false_alarm_rate"]) for totals in (plain, robust)]
        said = f"False alarms: {rates[0]} for the plain test, {rates[1]} for the robust one"
    study.answer(page, said)
    with view:
        chart = charts.verdicts(study.log, given.shown, baseline, results, family, labels)
        page.chart(chart, "Verdicts over the series", _on_drag(study, results[family]))
        given.describe(
            page,
            "Each test restarts after its verdict. A false alarm is one from a test that saw no "
            "labelled row. The robust test raises fewer false alarms, but is slower to decide.",
        )
    page.code(f"""
        for family in {list(results)}:
            print(family, lab.fit(log, **settings | dict(family=family)).backtest(labels).totals())
    """)
    return results, results[family]


def _in_words(study: LogContext, result: Backtest) -> str:
    if result.alarms.empty:
        return "No alarm: every component kept to its ordinary range"
    first = result.alarms.iloc[0]
    lead = "Among the first" if (result.alarms["row"] == first["row"]).sum() > 1 else "The first"
    return literal(
        f"{format_count(len(result.alarms), 'alarm')}. {lead}: {first['name']} went "
        f"{first['direction']}, raised at {describe_row(study.log, first['row'])}"
    )


def _on_drag(study: LogContext, result: Backtest) -> Any:
    def dragged(start: Any, end: Any) -> None:
        """A click on an alarm comes as a drag of no length."""
        if start != end:
            study.mark_baseline(start, end)
        elif len(result.alarms):
            distances = (result.alarms["row"] - study.rows_at(start)[0]).abs()
            locate.search_from(study, int(result.alarms["since"][distances.idxmin()]))

    return dragged


def _choose_an_alarm(study: LogContext, alarms: pd.DataFrame) -> None:
    if len(alarms):

        def label(k: int) -> str:
            name, direction, row = alarms.loc[k, ["name", "direction", "row"]]
            return f"{describe_row(study.log, row)}, {shorten(name, 30)} {direction}"

        places = range(min(len(alarms), _MOST_LISTED))
        k = page_control(st.selectbox, "Alarm", options=places, format_func=label)
        since = int(alarms["since"][k])
        st.button(
            "Find what broke there",
            on_click=locate.search_from,
            args=(study, since),
            type="primary",
        )
    st.caption("Click an alarm in the chart to find what broke there. Drag to mark the baseline.")
