"""The component editor: a table in which users type or paste their own components."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import InputError, Scenario
from anomaly_core.common import format_count, shorten
from anomaly_core.families import FAMILIES
from anomaly_core.model import ERROR_PRICES, FIELDS, SEARCH_PRICES, normalised, with_components
from anomaly_core.reading import read_pasted_rows
from anomaly_lab.layout import prices
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.editor_rows import (
    MAIN_HEADINGS,
    Draft,
    Row,
    copy_of,
    fill_from_above,
    parse_rows,
    rows_of,
    typed_currency,
    updated_rows,
    with_headings,
)
from anomaly_lab.layout.table_columns import column_config
from anomaly_lab.layout.widgets import editable
from anomaly_lab.markup import literal
from anomaly_lab.state import view
from anomaly_lab.state.session import Session

_BLANK_ROWS, _ROWS_IN_VIEW, _MOST_HINTS = 4, 9, 4
_PASTE_BOX, _PASTED = "paste box", "pasted rows"
_ABOUT = {
    "name": "Anything that can be tested separately, such as a server, a machine or a supplier.",
    "cost": "What it costs in each step while it is abnormal and not yet found, such as $300.",
    "prior": "The chance that it is abnormal now. Write it as 30% or as 0.3.",
    "theta0": "The average reading when it is normal, such as the number of errors in a minute.",
    "theta1": "The average reading when it is abnormal.",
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
    """Draw the button that opens the editor on an empty table."""

    def start() -> None:
        state.editing = True
        state.draft = Draft([{} for _ in range(_BLANK_ROWS)], state.scenario, is_blank=True)

    about = "Describe your own system in a small table."
    st.button("Start from blank", on_click=start, **{"help": about, **options})


def draw(state: Session) -> None:
    """Draw the editor: the table, its buttons, and hints on the rows that are incomplete."""
    draft = _current_draft(state)
    with st.container(border=True, key="editor"):
        st.markdown(
            "**Your components.** For each one, enter a name, its **cost** per step while it is "
            "abnormal, its **prior** (the chance that it is abnormal), and its **mean** reading "
            "when it is normal and when it is abnormal."
        )
        place = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Add a row", on_click=partial(_add_row, state), icon=":material/add:")
            _paste_box(state)
            about = "Show the cost of a false alarm and of a miss, the other prices, and the units."
            shows_prices = page_control(st.toggle, "Show prices", help=about)
            about = "Show the kind of reading, the error limits and all the other settings."
            shows_all = page_control(st.toggle, "More columns", help=about)
            st.button("Close", on_click=setattr, args=(state, "editing", False), type="tertiary")
        columns = list(MAIN_HEADINGS)
        if shows_prices:
            columns += ERROR_PRICES
        if shows_all:
            columns += [name for name in FIELDS if name not in columns]
        with place:
            _table(state, draft, columns)
        if shows_prices and not draft.is_blank:
            with st.container(horizontal=True):
                prices.price_fields(state, "editor", SEARCH_PRICES, width=170)
                prices.unit_fields(state, "editor", width=170)
        _hints(state, draft)
    if draft.is_blank:  # the page below still shows the scenario that is being replaced
        st.html("<style>.st-key-exhibits { display: none }</style>")


def apply_rows(state: Session, rows: list[Row]) -> None:
    """Keep the rows as the draft, and update the scenario from those that are complete."""
    before = _current_draft(state)
    is_blank, problem = before.is_blank, ""
    components, incomplete = parse_rows(rows, () if is_blank else state.scenario.components)
    try:
        if components and is_blank:
            state.edit(Scenario(components=components, cost_unit=typed_currency(rows, ())))
            is_blank = False
        elif components:
            unit = typed_currency(rows, before.rows) or state.scenario.cost_unit
            if (tuple(components), unit) != (state.scenario.components, state.scenario.cost_unit):
                relabelled = replace(state.scenario, cost_unit=unit)
                state.edit(with_components(relabelled, components))
    except InputError as error:
        problem = str(error)
    is_blank = is_blank or not (components or incomplete)
    state.draft = Draft(rows, state.scenario, is_blank, incomplete, problem)


def _current_draft(state: Session) -> Draft:
    draft, scenario = state.draft, state.scenario
    if not isinstance(draft, Draft):
        draft = Draft(rows_of(scenario.components), scenario)
    elif draft.source.components != scenario.components and not draft.problem:
        draft = _synced_draft(draft, scenario)
    state.draft = draft
    return draft


def _synced_draft(draft: Draft, scenario: Scenario) -> Draft:
    rows = updated_rows(draft, scenario.components)
    incomplete = parse_rows(rows, scenario.components)[1] if draft.incomplete else []
    return Draft(rows, scenario, incomplete=incomplete)


def _table(state: Session, draft: Draft, shown: list[str]) -> None:
    table = pd.DataFrame(draft.rows, columns=FIELDS, dtype="str")
    columns = column_config(table)
    for name, head in MAIN_HEADINGS.items():
        side: Any = "left" if name == "name" else "right"
        columns[name] = st.column_config.TextColumn(head, help=_ABOUT[name], alignment=side)
    readings: dict[Any, str] = {
        name: f"{_READINGS.get(name, 'Other')} ({kind.label})" for name, kind in FAMILIES.items()
    }
    columns["family"] = st.column_config.SelectboxColumn(
        "Kind of reading",
        help="An empty cell means the same kind as in the row above. The default is counts.",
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
    # Streamlit drops a grid's edits when its options or its page change. So the height is not set,
    # and each page and set of columns has a grid of its own, which starts from the current rows.
    editable(
        f"component table {view.current().page} {' '.join(shown)}",
        table.assign(**_ROW_BUTTONS),
        lambda edited: apply_rows(state, _rows(edited)),
        column_config=columns,
        column_order=[*shown, *_ROW_BUTTONS],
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
    """Add an empty row at the end, or at the top if the end is out of view."""
    rows = _current_draft(state).rows
    apply_rows(state, [*rows, {}] if len(rows) < _ROWS_IN_VIEW else [{}, *rows])


def _copy_or_remove(state: Session, action: str) -> None:
    rows, at = fill_from_above(_current_draft(state).rows), st.session_state[f"{action} row"]["row"]
    if at < len(rows):
        rows[at : at + 1] = [rows[at], copy_of(rows[at], rows)] if action == "copy" else []
        apply_rows(state, rows or [{}])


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
        st.caption(
            "Include a header row, or use this order: " + ", ".join(MAIN_HEADINGS.values()) + "."
        )
        with st.container(horizontal=True):
            add = partial(_paste, state, keep=True)
            st.form_submit_button("Add these rows", on_click=add)
            st.form_submit_button("Replace the table", on_click=partial(_paste, state, keep=False))


def _paste(state: Session, keep: bool) -> None:
    try:
        rows, notices = read_pasted_rows(st.session_state[_PASTED])
        apply_rows(state, [row for row in _current_draft(state).rows if row and keep] + rows)
        st.session_state[_PASTED] = ""
    except InputError as error:
        notices = [str(error)]
    _current_draft(state).notice = " ".join(
        text[0].upper() + text[1:] for text in map(with_headings, notices)
    )
    st.session_state[_PASTE_BOX] = False


def _hints(state: Session, draft: Draft) -> None:
    if draft.notice:
        st.warning(literal(draft.notice))
    hints = []
    for place, hint, keeps_old_values in draft.incomplete[:_MOST_HINTS]:
        name = literal(shorten(draft.rows[place].get("name", ""), 40))
        row = f"Row {place + 1} ({name})" if name else f"Row {place + 1}"
        status = "keeps its previous values" if keeps_old_values else "is incomplete"
        hints.append(f"**{row}** {status}: {literal(hint)}")
    if (more := len(draft.incomplete) - _MOST_HINTS) > 0:
        hints.append(
            f"Hints for {format_count(more, 'more row')} will appear when these are complete."
        )
    if draft.is_blank:
        hints.append(
            "The results appear as soon as one row is complete. For example: Web, 50, 10%, 4, 8."
        )
    if hints:
        st.info("  \n".join(hints))
    if draft.is_blank:
        st.button(
            "Go back to the previous components",
            on_click=lambda: setattr(state, "draft", _synced_draft(draft, state.scenario)),
            type="tertiary",
        )
    if draft.problem:
        st.error(
            f"{literal(draft.problem)} The results ignore these edits until this is corrected."
        )
        with st.container(horizontal=True):
            if state.scenario.model == "exclusive":
                st.button("Rescale the priors", on_click=_rescale, args=(state, draft))
            st.button("Discard these edits", on_click=setattr, args=(state, "draft", None))


def _rescale(state: Session, draft: Draft) -> None:
    parts = normalised(parse_rows(draft.rows, state.scenario.components)[0])
    apply_rows(state, updated_rows(draft, parts))
