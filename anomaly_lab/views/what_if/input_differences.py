"""The table of the inputs that differ between scenarios."""

from typing import Any

import pandas as pd

from anomaly_core.common import format_count
from anomaly_lab.layout.page import Page
from anomaly_lab.layout.table_columns import heading


def show_differences(page: Page, inputs: pd.DataFrame, name: str) -> None:
    """Show the `inputs` of `compare_scenarios` as a table with this name."""
    if inputs.empty:
        page.say("**The inputs are the same.**")
    else:
        page.say(f"**The inputs differ in {format_count(len(inputs), 'place')}.**")
        page.table(_input_table(inputs), name, {title: title for title in inputs})


def _input_table(inputs: pd.DataFrame) -> pd.DataFrame:
    table = inputs.map(_cell).reset_index()
    return table.assign(name=table["name"].replace("", "(all)"), field=table["field"].map(heading))


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.6g}"
    if isinstance(value, tuple):
        return ", ".join(value) or "–"
    return "–" if value is None else str(value)
