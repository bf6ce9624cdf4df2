"""Which component broke, and what it costs to find out with fewer probes."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import InputError, locate
from anomaly_core.common import MAX_PROBES, format_count
from anomaly_core.logs import CAUTION, DIRECTIONS, LocateResult, describe_row, rank_columns, row_at
from anomaly_lab.charts import base
from anomaly_lab.components.player.playback_data import Lane, playback
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.formatting import option_label
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import synced_widget
from anomaly_lab.views.your_data import log_charts as charts
from anomaly_lab.views.your_data import result_charts
from anomaly_lab.views.your_data.loading.source import show_notices
from anomaly_lab.views.your_data.log_context import LogContext, beside, more_settings

_EXAMPLE_SINCE = {"synthetic-incident.csv": "2025-03-03 13:15"}  # early, as a guess would be
_FEW = 20  # components, whose probe budget is quick to work out
_HEADINGS = {
    "change": "Level over usual",
    "row": "Known at row",
    "time": "Known at",
    "size": "Size, in spreads",
}


def draw(study: LogContext, page: Page) -> None:
    view, controls = beside()
    with controls:
        question = _question(study)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            question["probes"] = study.probes(min(len(study.log.values.columns), MAX_PROBES))
            marks = page_control(
                st.segmented_control,
                "A drag marks the",
                name="drag",
                options=["incident", "baseline"],
                default="incident",
                required=True,
            )
        with more_settings():
            question["direction"] = direction()
            question |= study.limits()
            shown = study.picker()
            whole = page_control(st.toggle, "Chart the whole log", name="whole")

    def dragged(*ends: Any) -> None:
        if marks == "baseline":
            study.mark_baseline(*ends)
        else:
            search_from(study, *study.rows_at(*ends))

    with view:
        found = _search(study, page, question)
        if found is None:
            names = shown([], study.work("unrest", rank_columns, study.log))
            chart = charts.baseline(study.log, names, question["baseline_rows"])
        else:
            names = shown(found.suspects["name"].tolist())
            chart = charts.finding(study.log, names, found, whole or marks == "baseline")
        page.chart(chart, "The log and its incident", dragged)
    if found is not None:
        _suspects(study, page, found)
        page.code(f"found = lab.locate(log, **{question})\nprint(found.answer)")
        page.code("print(found.suspects.to_string())")
        if len(found.suspects) and len(found.decisions) > 1:
            _budget(page, found)
        _search_itself(study, page, found)


def search_from(study: LogContext, since: int, until: int | None = None) -> None:
    """For a callback, on any tab."""
    for linked, row in zip(_moments(study), (since, until), strict=True):
        dated = study.log.times is not None
        linked.set("" if row is None else describe_row(study.log, row) if dated else str(row))
    Linked("tab", "locate").set("locate")


def direction() -> str:
    return page_control(
        st.segmented_control,
        "Direction",
        options=list(DIRECTIONS),
        format_func=option_label,
        default="both",
        required=True,
    )


def _moments(study: LogContext) -> tuple[Linked, Linked]:
    return Linked("since", _EXAMPLE_SINCE.get(study.recording.file.name, "")), Linked("until", "")


def _question(study: LogContext) -> dict[str, Any]:
    since, until = _moments(study)
    form = "A row" if study.log.times is None else "A time, or a row"
    about = "Roughly will do: up to 30 rows early, or anywhere before it if you also give an end."
    synced_widget(
        st.text_input, "Trouble began about", since.value, since.set, placeholder=form, help=about
    )
    synced_widget(st.text_input, "Until", until.value, until.set, placeholder="The end of the log")
    try:
        before = max(1, row_at(study.log, since.value, "since") - 1)
    except InputError:  # the search says why
        before = None
    return {
        "since": since.value.strip(),
        "until": until.value.strip() or None,
        "baseline_rows": study.baseline(before) if before else None,
    }


def _search(study: LogContext, page: Page, question: dict[str, Any]) -> LocateResult | None:
    if not question["since"]:
        study.answer(page, "Which component broke? Say about when the trouble began")
        st.info("Drag across the trouble in the chart, or type its time. Or let **Watch** find it.")
        return None
    if question["baseline_rows"] == (1, 1):  # no rows come before, and the search says so best
        question = question | {"baseline_rows": None}
    try:
        # The search checks these too, but would not call them as the page does.
        since = row_at(study.log, question["since"], "The start of the trouble")
        if question["until"]:
            row_at(study.log, question["until"], "Until", since)
        found = study.work("locate", locate, study.log, **question)
    except InputError as error:
        study.answer(page, "This search cannot run as it is set")
        st.error(literal(str(error)))
        return None
    study.answer(page, literal(found.answer))
    show_notices(found.notices)
    return found


def _suspects(study: LogContext, page: Page, found: LocateResult) -> None:
    if len(found.suspects):
        page.say(
            f"**{format_count(len(found.suspects), 'suspect')}, the largest change first.** {CAUTION}"
        )
        page.table(found.suspects, "Suspects", _HEADINGS)
    else:
        page.say("If the trouble may lie further on, give an end for the search, or try **Watch**.")
    page.say(literal(found.others))
    study.describe(
        page,
        found.baseline_rows,
        f"Searched from {describe_row(study.log, found.since)}, with "
        f"{format_count(found.probes, 'probe')} that may switch, and the robust test. "
        "Everything is read off the log; nothing is simulated.",
    )


def _budget(page: Page, found: LocateResult) -> None:
    few = len(found.decisions) <= _FEW
    with lazy("What the probe budget costs", name="budget", expanded=few) as panel:
        if panel.open:
            table = cached_with_progress(
                "Searching with fewer probes", LocateResult.probe_budget, found
            )
            page.say(_budget_in_words(table, literal(found.suspects["name"][0])))
            page.chart(result_charts.probe_budget(table), "Time to the culprit by number of probes")
            page.note(
                "The same incident, searched again each time. No component is taken for likelier "
                "or costlier, so the index order is that of the columns. Random is the median of "
                "five orders. A search that reaches the culprit only once it has changed can be "
                "the quicker one, since it has no ordinary readings to outweigh."
            )
            page.code("print(found.probe_budget().to_string())")


def _budget_in_words(table: pd.DataFrame, culprit: str) -> str:
    if (enough := table.dropna(subset="switching")).empty:
        return f"**None of these searches finds {culprit}.**"
    probes, switching, index = enough[["probes", "switching", "index"]].iloc[0]
    other = "misses it" if pd.isna(index) else f"takes {index:,}"
    return (
        f"**With {format_count(probes, 'probe')}, switching finds {culprit} in "
        f"{format_count(switching, 'row')}; the index order {other}.** One ordinary reading is enough "
        "to move on, though not to clear."
    )


def _search_itself(study: LogContext, page: Page, found: LocateResult) -> None:
    with lazy("The search, row by row", name="search") as panel:
        if panel.open:
            lane = Lane(base.policy_label("switching"), base.policy_colour("switching"), found.run)
            page.player(playback([lane], list(found.decisions["name"]), found.since, log=study.log))
            page.table(found.decisions, "Decisions")
