"""Tables with a bar behind each number, which read as a chart and suit a screen reader too."""

from collections.abc import Callable, Mapping
from html import escape
from typing import NamedTuple

import pandas as pd
import streamlit as st

from anomaly_core.common import format_percent
from anomaly_lab import glossary
from anomaly_lab.layout.page import Exhibit, Page
from anomaly_lab.views.lessons.money import plain_dollars


class _Column(NamedTuple):
    heading: str
    term: str  # the glossary's entry for the heading's tooltip
    write: Callable[[float], str]


def _minutes(length: float) -> str:
    return f"{length:.1f} min"


_COLUMNS = {
    "prior": _Column("Chance of abnormal", "prior", lambda prior: format_percent(prior, 0)),
    "cost": _Column("Cost per minute", "cost", plain_dollars),
    "index_samples": _Column("Test length", "expected_samples", _minutes),
    "expected_samples_normal": _Column("Length if normal", "expected_samples_normal", _minutes),
    "expected_samples_abnormal": _Column(
        "Length if abnormal", "expected_samples_abnormal", _minutes
    ),
    "index": _Column("Index", "index", lambda index: f"{index:.2f}"),
    "expected_cost": _Column("Expected cost", "expected_cost", plain_dollars),
    "duration": _Column("Length of the search", "stop", _minutes),
    "error_probability": _Column("Any wrong verdict", "error_probability", format_percent),
}
BASICS = ["name", "prior", "cost", "index_samples"]  # of a plan's table, the inputs of the index


def show(
    page: Page, table: pd.DataFrame, kind: str = "Service", colours: Mapping[str, str] = {}
) -> None:
    """Show a table whose first column is `name`, under the heading `kind`.

    `colours` gives the bars of some rows a colour, by the row's name.
    """
    columns = {field: _COLUMNS[field] for field in table.columns.drop("name")}
    heads = "".join(
        f'<th scope="col" title="{escape(glossary.tip(column.term))}">{column.heading}</th>'
        for column in columns.values()
    )
    rows, largest = [], {field: table[field].max() for field in columns}
    for row in table.to_dict("records"):
        cells = "".join(
            f'<td style="--share: {row[field] / largest[field]:.1%}">'
            f"{column.write(row[field])}</td>"
            for field, column in columns.items()
        )
        look = f' style="--bar: {colours[row["name"]]}"' if row["name"] in colours else ""
        rows.append(f'<tr{look}><th scope="row">{escape(row["name"])}</th>{cells}</tr>')
    st.html(
        f'<table class="facts"><thead><tr><th scope="col">{kind}</th>{heads}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table>"
    )
    headings = {"name": kind} | {field: column.heading for field, column in columns.items()}
    page.exhibits.append(Exhibit("table", (table, headings)))
