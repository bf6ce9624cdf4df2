"""The component table: started from blank, or edited in place."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import InputError, Scenario
from anomaly_core.common import format_count, shorten
from anomaly_core.families import FAMILIES
from anomaly_core.model import FIELDS, normalised, with_components
from anomaly_core.reading import read_pasted_rows
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.editor_rows import (
    PLAIN_HEADS,
    Draft,
    Row,
    copy_of,
    following,
    in_plain_words,
    inheriting,
    rows_of,
    sort_out,
)
from anomaly_lab.layout.table_columns import column_config
from anomaly_lab.layout.widgets import editable
from anomaly_lab.markup import literal
from anomaly_lab.state import view
from anomaly_lab.state.session import Session

_BLANK_ROWS, _ROWS_IN_VIEW, _MOST_HINTS = 4, 9, 4
_PASTE_BOX, _PASTED = "paste box", "pasted rows"
_ABOUT = {
    "name": "Anything that you can check on its own: a server, a machine, a supplier.",
    "cost": "What each step costs while it is abnormal and not yet found, in any one unit.",
    "prior": "How likely it is to be abnormal now: 30% or 0.3.",
    "theta0": "What one check counts on average when all is well, such as errors in a minute.",
    "theta1": "What one check counts on average when it is abnormal.",
}
_READINGS = {
    "poisson": "Counts",
    "negative_binomial": "Bursty counts",
    "bernoulli": "Yes or no",
    "gaussian": "Measurements",
    "exponential": "Waiting times",
}
_ROW_BUTTONS = {"copy": ":material/content_copy: Copy", "remove": ":material/delete: Remove"}


def blank_button(state: Session, **options: Any) -> None:
    def start() -> None:
        state.editing = True
        state.draft = Draft([{} for _ in range(_BLANK_ROWS)], state.scenario, is_blank=True)

    about = "Describe your own system in a small table."
    st.button("Start from blank", on_click=start, **{"help": about, **options})


def draw(state: Session) -> None:
    draft = _current(state)
    with st.container(border=True, key="editor"):
        st.markdown(
            "**Your components.** Give each a name, its **cost** for each step that it stays "
            "abnormal, its **chance** of being abnormal, and what one check counts on average "
            "when it is **normal** and when it is **abnormal**."
        )
        place = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Add a row", on_click=partial(_add_row, state), icon=":material/add:")
            _paste_box(state)
            shows_all = page_control(
                st.toggle, "More columns", help="Other kinds of reading, and the error limits."
            )
            st.button("Close", on_click=setattr, args=(state, "editing", False), type="tertiary")
        with place:
            _table(state, draft, shows_all)
        _hints(state, draft)
    if draft.is_blank:  # the page below still answers for the system that is being replaced
        st.html("<style>.st-key-exhibits { display: none }</style>")


def take(state: Session, rows: list[Row]) -> None:
    """Keep the rows as they are, and make the scenario of those that are complete."""
    is_blank = _current(state).is_blank
    parts, waiting = sort_out(rows, () if is_blank else state.scenario.components)
    problem = ""
    try:
        if parts and is_blank:
            state.edit(Scenario(components=parts))
            is_blank = False
        elif parts and tuple(parts) != state.scenario.components:
            state.edit(with_components(state.scenario, parts))
    except InputError as error:
        problem = str(error)
    state.draft = Draft(rows, state.scenario, is_blank or not (parts or waiting), waiting, problem)


def _current(state: Session) -> Draft:
    draft, scenario = state.draft, state.scenario
    if not isinstance(draft, Draft):
        draft = Draft(rows_of(scenario.components), scenario)
    elif draft.source.components != scenario.components and not draft.problem:
        draft = _around(draft, scenario)
    state.draft = draft
    return draft


def _around(draft: Draft, scenario: Scenario) -> Draft:
    rows = following(draft, scenario.components)
    waiting = sort_out(rows, scenario.components)[1] if draft.waiting else []
    return Draft(rows, scenario, waiting=waiting)


def _table(state: Session, draft: Draft, shows_all: bool) -> None:
    table = pd.DataFrame(draft.rows, columns=FIELDS, dtype="str")
    columns = column_config(table)
    for name, head in PLAIN_HEADS.items():
        side: Any = "left" if name == "name" else "right"
        columns[name] = st.column_config.TextColumn(head, help=_ABOUT[name], alignment=side)
    readings: dict[Any, str] = {
        name: f"{_READINGS.get(name, 'Other')} ({kind.label})" for name, kind in FAMILIES.items()
    }
    columns["family"] = st.column_config.SelectboxColumn(
        "Kind of reading",
        help="What one check gives. Left empty, it is as in the row above, or else counts.",
        options=list(FAMILIES),
        format_func=readings.__getitem__,
    )
    for action, label in _ROW_BUTTONS.items():
        pressed = partial(_copy_or_remove, state, action)
        button: Any = st.column_config.ButtonColumn(
            "", width=90, type="tertiary", on_click=pressed, key=f"{action} row"
        )
        button.config["default"] = label  # for rows that the user adds in the grid
        columns[action] = button
    others = [name for name in FIELDS if name not in PLAIN_HEADS]
    # Streamlit drops a grid's edits when its options or its page change. So the height is left to
    # the browser, and the rest make another grid, which starts from the rows as they are by then.
    editable(
        f"component table {view.current().page} {shows_all}",
        table.assign(**_ROW_BUTTONS),
        lambda edited: take(state, _rows(edited)),
        column_config=columns,
        column_order=[*PLAIN_HEADS, *others * shows_all, *_ROW_BUTTONS],
        num_rows="add",
        placeholder="",
        alt="Your components",
    )


def _rows(table: pd.DataFrame) -> list[Row]:
    return [
        {name: cell for name, cell in row.items() if isinstance(cell, str) and cell.strip()}
        for row in table[list(FIELDS)].to_dict("records")
    ]


def _add_row(state: Session) -> None:
    """At the top of a long table, where it can be seen."""
    rows = _current(state).rows
    take(state, [*rows, {}] if len(rows) < _ROWS_IN_VIEW else [{}, *rows])


def _copy_or_remove(state: Session, action: str) -> None:
    rows, at = inheriting(_current(state).rows), st.session_state[f"{action} row"]["row"]
    if at < len(rows):
        rows[at : at + 1] = [rows[at], copy_of(rows[at], rows)] if action == "copy" else []
        take(state, rows or [{}])


def _paste_box(state: Session) -> None:
    box = st.popover(
        "Paste rows", icon=":material/content_paste:", key=_PASTE_BOX, on_change="rerun"
    )
    with box, st.form("paste", border=False):
        st.text_area(
            "Rows from a spreadsheet",
            key=_PASTED,
            placeholder="Web\t50\t10%\t4\t8\nDatabase\t200\t5%\t2\t5",
        )
        st.caption("With a header, or in this order: " + ", ".join(PLAIN_HEADS.values()) + ".")
        with st.container(horizontal=True):
            add = partial(_paste, state, keep=True)
            st.form_submit_button("Add these rows", on_click=add)
            st.form_submit_button("Replace the table", on_click=partial(_paste, state, keep=False))


def _paste(state: Session, keep: bool) -> None:
    try:
        rows, notices = read_pasted_rows(st.session_state[_PASTED])
        take(state, [row for row in _current(state).rows if row and keep] + rows)
        st.session_state[_PASTED] = ""
    except InputError as error:
        notices = [str(error)]
    _current(state).notice = " ".join(map(in_plain_words, notices))
    st.session_state[_PASTE_BOX] = False


def _hints(state: Session, draft: Draft) -> None:
    if draft.notice:
        st.warning(literal(draft.notice))
    hints = []
    for place, hint, is_held in draft.waiting[:_MOST_HINTS]:
        name = literal(shorten(draft.rows[place].get("name", ""), 40))
        row = f"Row {place + 1}{', ' * bool(name)}{name}"
        hints.append(
            f"**{row}** {'keeps its last values' if is_held else 'waits'}. {literal(hint)}"
        )
    if (more := len(draft.waiting) - _MOST_HINTS) > 0:
        hints.append(f"And {format_count(more, 'more row')}.")
    if draft.is_blank:
        hints.append(
            "The order appears as soon as one row is complete. For example: Web, 50, 10%, 4, 8."
        )
    if hints:
        st.info("  \n".join(hints))
    if draft.is_blank:
        st.button(
            "Show the present components instead",
            on_click=lambda: setattr(state, "draft", _around(draft, state.scenario)),
            type="tertiary",
        )
    if draft.problem:
        st.error(f"{literal(draft.problem)} Until then, the results ignore these edits.")
        with st.container(horizontal=True):
            if state.scenario.model == "exclusive":
                st.button("Rescale the chances", on_click=_rescale, args=(state, draft))
            st.button("Discard these edits", on_click=setattr, args=(state, "draft", None))


def _rescale(state: Session, draft: Draft) -> None:
    parts = normalised(sort_out(draft.rows, state.scenario.components)[0])
    take(state, following(draft, parts))
