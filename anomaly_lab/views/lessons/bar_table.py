"""Tables with a bar behind each figure: a chart to the eye, and a table to a screen reader."""

from collections.abc import Callable, Mapping
from html import escape
from typing import NamedTuple

import pandas as pd
import streamlit as st

from anomaly_core.common import format_number, format_percent
from anomaly_lab import glossary
from anomaly_lab.layout.page import Exhibit, Page
from anomaly_lab.views.lessons.layout import UNITS


class _Column(NamedTuple):
    heading: str
    term: str  # in the glossary
    written: Callable[[float], str]


def _minutes(length: float) -> str:
    return f"{length:.1f} min"


def _money(cost: float) -> str:
    return UNITS.cost(format_number(cost))


_COLUMNS = {
    "prior": _Column("Chance of a fault", "prior", lambda prior: format_percent(prior, 0)),
    "cost": _Column("Loss per minute", "cost", _money),
    "index_samples": _Column("Time to check", "expected_samples", _minutes),
    "expected_samples_normal": _Column("Time to clear", "expected_samples_normal", _minutes),
    "expected_samples_abnormal": _Column("Time to convict", "expected_samples_abnormal", _minutes),
    "index": _Column("Index", "index", lambda index: f"{index:.2f}"),
    "expected_cost": _Column("Expected loss", "expected_cost", _money),
}
BASICS = ["name", "prior", "cost", "index_samples"]


def show(page: Page, table: pd.DataFrame, kind: str, marked: Mapping[str, str] = {}) -> None:
    """The first column is `name`, and `kind` heads it. `marked` gives some rows' bars a colour."""
    columns = {field: _COLUMNS[field] for field in table.columns.drop("name")}
    heads = "".join(
        f'<th scope="col" title="{escape(glossary.tip(c.term))}">{c.heading}</th>'
        for c in columns.values()
    )
    rows = []
    for row in table.to_dict("records"):
        cells = "".join(
            f'<td style="--share: {row[field] / table[field].max():.1%}">'
            f"{column.written(row[field])}</td>"
            for field, column in columns.items()
        )
        look = f' style="--bar: {marked[row["name"]]}"' if row["name"] in marked else ""
        rows.append(f'<tr{look}><th scope="row">{escape(row["name"])}</th>{cells}</tr>')
    st.html(
        f'<table class="facts"><thead><tr><th scope="col">{kind}</th>{heads}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table>"
    )
    headings = {"name": kind} | {field: column.heading for field, column in columns.items()}
    page.exhibits.append(Exhibit("table", (table, headings)))
