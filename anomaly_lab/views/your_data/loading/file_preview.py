"""A file's first lines as a table, marked with what the reader made of each line and column."""

from html import escape
from pathlib import Path

import streamlit as st

from anomaly_core.reading import Preview

_STYLE = Path(__file__).with_suffix(".css")


def draw(seen: Preview) -> None:
    """Show the file's first lines, with the role of each line and column marked."""
    if seen.cells.empty:
        return
    width = seen.cells.shape[1]
    roles = [*seen.roles, *[""] * width][:width]
    rows = [f'<tr><th scope="col">Line</th>{"".join(map(_head, roles))}</tr>']
    before = seen.cells.index[0]
    for (line, texts), mark in zip(seen.cells.iterrows(), seen.lines, strict=True):
        cells = (
            f'<td class="{_class(role if mark != "left out" else "")}">{escape(text)}</td>'
            for text, role in zip(texts, roles, strict=True)
        )
        note = "" if mark == "data" else f" <small>{mark}</small>"
        kinds = _class(mark) + (" after-gap" if line > before + 1 else "")
        rows.append(f'<tr class="{kinds}"><th scope="row">{line}{note}</th>{"".join(cells)}</tr>')
        before = line
    st.html(_STYLE)
    st.html(
        '<div class="marked-lines" role="region" aria-label="The first lines of the file" '
        f'tabindex="0"><table>{"".join(rows)}</table></div>'
    )
    if len(seen.columns) > width:
        st.caption(f"The first {width} of {len(seen.columns):,} columns.")


def _head(role: str) -> str:
    if not role:
        return "<td></td>"
    return f'<th scope="col" class="{_class(role)}">{role.capitalize()}</th>'


def _class(mark: str) -> str:
    return mark.replace(" ", "-")
