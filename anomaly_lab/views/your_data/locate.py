"""Which component broke, and what it costs to find out with fewer probes."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import InputError, locate
from anomaly_core.common import MAX_PROBES, format_count
from anomaly_core.logs import (
    CAUTION,
    DIRECTIONS,
    LEVEL_ONLY,
    LocateResult,
    describe_row,
    rank_columns,
    row_at,
)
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

_FEW = 20  # components, whose probe budget is quick to work out
_MOST_CHANGED, _MOST_UNSURE, _MOST_CHARTED = 4, 3, 4  # services in the answer and in the chart
_HEADINGS = {
    "name": "Column",
    "group": "Service",
    "change": "Level ÷ usual",
    "row": "Known at row",
    "time": "Known at",
    "size": "Size of the change",
    "changed": "Columns changed",
    "metrics": "What changed",
}


def draw(study: LogContext, page: Page) -> None:
    """Draw the tab that says which component broke."""
    view, controls = beside()
    with controls:
        question = _question(study)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            question["probes"] = study.probes(min(len(study.log.values.columns), MAX_PROBES))
            marks = page_control(
                st.segmented_control,
                "Dragging in the chart marks the",
                name="drag",
                options=["incident", "baseline"],
                default="incident",
                required=True,
            )
        with more_settings():
            question["direction"] = direction()
            question |= study.limits() | _smallest_change()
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
            names = shown([], study.work("column ranking", rank_columns, study.log))
            chart = charts.baseline(study.log, names, question["baseline_rows"])
        else:
            _by_service(page, found)
            leaders = found.ranking.drop_duplicates("group")["name"][:_MOST_CHARTED].tolist()
            names = shown(leaders, [*found.ranking["name"], *found.unread])
            chart = charts.incident(study.log, names, found, whole or marks == "baseline")
        page.chart(chart, "The log and its incident", dragged)
    if found is not None:
        _details(study, page, found)
        page.code(f"found = lab.locate(log, **{question})\nprint(found.answer)")
        page.code("print(found.ranking.to_string())")
        if len(found.suspects) and len(found.decisions) > 1:
            _budget(page, found)
        _search_itself(study, page, found)


def search_from(study: LogContext, since: int, until: int | None = None) -> None:
    """Open the search at the given rows. A callback on any tab may call this."""
    for linked, row in zip(study.incident_times(), (since, until), strict=True):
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


def _question(study: LogContext) -> dict[str, Any]:
    since, until = study.incident_times()
    form = "A row" if study.log.times is None else "A time, or a row"
    about = (
        "A rough time is enough. It may be up to 30 rows early, or more if you also give an end."
    )
    synced_widget(
        st.text_input, "Trouble began about", since.value, since.set, placeholder=form, help=about
    )
    synced_widget(st.text_input, "Until", until.value, until.set, placeholder="About 60 rows later")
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
        study.answer(page, "The search cannot run with these settings")
        st.error(literal(str(error)))
        return None
    study.answer(page, literal(found.answer))
    show_notices(found.notices)
    return found


def _smallest_change() -> dict[str, float]:
    percent = page_control(
        st.number_input,
        "Smallest change that matters, in %",
        name="min-change",
        min_value=0.0,
        max_value=1e6,
        value=None,
        step=5.0,
        placeholder="Automatic",
        help="A smaller change is ranked, but is not reported as a change. By default it is three "
        "standard deviations of the baseline plus 6% of its level.",
    )
    return {} if percent is None else {"min_change": percent / 100}


def _by_service(page: Page, found: LocateResult) -> None:
    """List the services that changed, and then those that only stand out."""
    groups = found.by_group()
    changed = groups[groups["verdict"] == "abnormal"]
    unsure = groups[(groups["verdict"] == "undecided") & (groups["size"] > 0)]
    for title, part, most in (
        ("Changed, largest first", changed, _MOST_CHANGED),
        ("Not sure, but these stand out most", unsure, _MOST_UNSURE),
    ):
        if len(part):
            listed = [
                f"**{literal(g.group)}** ({literal(g.metrics)})" for g in part[:most].itertuples()
            ]
            more = f", and {len(part) - most:,} more below" if len(part) > most else ""
            page.say(f"{title}: {', '.join(listed)}{more}.")


def _details(study: LogContext, page: Page, found: LocateResult) -> None:
    if len(found.suspects):
        page.say(f"{CAUTION} {LEVEL_ONLY}")
    else:
        page.say(f"If the trouble began later, give an end time or try **Watch**. {LEVEL_ONLY}")
    ranking = found.ranking
    if ranking["metric"].any():
        page.table(found.by_group(), "Services, likeliest first", _HEADINGS)
        ranking = ranking.drop(columns="metric")
    else:
        ranking = ranking.drop(columns=["group", "metric"])
    page.table(ranking, "Columns, likeliest first", _HEADINGS)
    page.note(
        "The size of a change is its distance from the usual level, in units of the baseline's "
        "standard deviation plus 2% of that level."
    )
    page.say(literal(found.others))
    study.describe(
        page,
        found.baseline_rows,
        f"The search ran from {describe_row(study.log, found.since)} with "
        f"{format_count(found.probes, 'probe')} and the robust test. All "
        "numbers come from the log; "
        "nothing is simulated.",
    )


def _budget(page: Page, found: LocateResult) -> None:
    few = len(found.decisions) <= _FEW
    with lazy("How long would it take with fewer probes?", name="budget", expanded=few) as panel:
        if panel.open:
            table = cached_with_progress(
                "Searching with fewer probes", LocateResult.probe_budget, found
            )
            page.say(_budget_in_words(table, literal(found.suspects["name"][0])))
            page.chart(result_charts.probe_budget(table), "Time to the culprit by number of probes")
            page.note(
                "The same incident is searched again for each point. All components count as "
                "equally likely and equally costly, so the index order takes the services in turn. "
                "The random order is the median of five. A missing point means that the search "
                "did not find this change.",
            )
            page.code("print(found.probe_budget().to_string())")


def _budget_in_words(table: pd.DataFrame, culprit: str) -> str:
    if (enough := table.dropna(subset="switching")).empty:
        return f"**None of these searches finds {culprit}.**"
    probes, switching, index = enough[["probes", "switching", "index"]].iloc[0]
    other = "misses it" if pd.isna(index) else f"takes {index:,}"
    return (
        f"**With {format_count(probes, 'probe')}, switching finds {culprit} in "
        f"{format_count(switching, 'row')}; the index order {other}.** Switching moves on "
        "after one ordinary reading, while the index order stays until its verdict."
    )


def _search_itself(study: LogContext, page: Page, found: LocateResult) -> None:
    with lazy("The search, row by row", name="search") as panel:
        if panel.open:
            lane = Lane(base.policy_label("switching"), base.policy_colour("switching"), found.run)
            page.player(playback([lane], list(found.decisions["name"]), found.since, log=study.log))
            page.table(found.decisions, "Decisions")
