"""The component editor's rows of text, and their conversion to and from components."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from anomaly_core import Component, InputError, Scenario
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model import ERROR_PRICES, FIELDS, NUMBER_FIELDS, REQUIRED_FIELDS
from anomaly_core.reading import read_typed_numbers, write_typed_number
from anomaly_lab.formatting import currency_in
from anomaly_lab.layout.table_columns import heading

Row = dict[str, str]  # the filled cells, by field

MAIN_HEADINGS = {
    "name": "Name",
    "cost": "Cost",
    "prior": "Prior",
    "theta0": "Normal mean",
    "theta1": "Abnormal mean",
}
_WORDS = {name: heading(name).lower() for name in NUMBER_FIELDS} | {
    **{name: head.lower() for name, head in MAIN_HEADINGS.items()},
    "alpha": "false-alarm limit",
    "beta": "miss limit",
}
_INHERITED = [("family", *FAMILY_PARAMETERS), ("alpha",), ("beta",)]


class IncompleteRow(NamedTuple):
    """A row that is not a valid component yet, with a hint on how to complete it."""

    place: int  # counted from 0
    hint: str
    keeps_old_values: bool  # whether its component stays in the scenario, with its last good values


@dataclass
class Draft:
    """The table as the user typed it. Its complete rows make up the scenario."""

    rows: list[Row]
    source: Scenario  # the scenario when the rows were last applied
    is_blank: bool = False  # started from blank, and no row has been complete yet
    incomplete: list[IncompleteRow] = field(default_factory=list)
    problem: str = ""  # why the table as a whole is not a valid scenario
    notice: str = ""  # about the latest paste


def rows_of(components: Iterable[Component]) -> list[Row]:
    """Write each component as a row of text."""
    return [
        {
            name: write_typed_number(name, value) if name in NUMBER_FIELDS else str(value)
            for name in FIELDS
            if (value := getattr(component, name)) is not None
        }
        for component in components
    ]


def fill_from_above(rows: Sequence[Row]) -> list[Row]:
    """Fill empty cells of the family and the error limits, often hidden, from the row above."""
    filled, above = [], next((row for row in rows if "family" in row), Row())
    for row in rows:
        for group in _INHERITED:
            if row and group[0] not in row:
                row = {name: above[name] for name in group if name in above} | row
        filled.append(row)
        above = row or above
    return filled


def parse_rows(
    rows: Sequence[Row], known: Sequence[Component]
) -> tuple[list[Component], list[IncompleteRow]]:
    """Return the components that the rows describe, and the rows that are incomplete.

    If the row of a `known` component has a mistake, that component keeps its last valid values.
    """
    cells = {row[field] for row in rows for field in row if field in NUMBER_FIELDS}
    # The extra cell makes the point the decimal mark, so that "1,500" is read as the pages print
    # it. That number is ambiguous only if another cell clearly has a decimal comma.
    numbers = read_typed_numbers(cells | {"0.5"})
    before = {c.name: (c, row) for c, row in zip(known, rows_of(known), strict=True)}
    taken: dict[str, Component] = {}
    incomplete: list[IncompleteRow] = []
    for place, row in enumerate(fill_from_above(rows)):
        if not row:
            continue
        name = row.get("name", "")
        old, written = before.get(name, (None, None))
        if name in taken:
            incomplete.append(IncompleteRow(place, "enter a name that no earlier row has.", False))
            continue
        try:
            taken[name] = old if old and row == written else _component(row, numbers)
        except InputError as error:
            incomplete.append(IncompleteRow(place, with_headings(str(error)), old is not None))
            if old:
                taken[name] = old
    return list(taken.values()), incomplete


def updated_rows(draft: Draft, components: Sequence[Component]) -> list[Row]:
    """Return the rows after a change outside the editor. The incomplete rows are kept."""
    rows = {row["name"]: row for row in rows_of(components)}
    others = []
    for place, _, keeps_old_values in draft.incomplete:
        row = draft.rows[place]
        if keeps_old_values and row["name"] in rows:
            rows[row["name"]] = row
        else:
            others.append(row)
    return [*rows.values(), *others]


def copy_of(row: Row, rows: Sequence[Row]) -> Row:
    """Copy a row under the first unused name, such as "web (2)" or "web (3)"."""
    if "name" not in row:
        return dict(row)
    taken, stem = {other.get("name") for other in rows}, re.sub(r" \(\d+\)$", "", row["name"])
    names = (f"{stem} ({k})" for k in range(2, len(rows) + 3))
    return row | {"name": next(name for name in names if name not in taken)}


def with_headings(message: str) -> str:
    """Replace the field names in one of the core's messages with the editor's column headings."""
    message = re.sub(r'(?s)^Component ".*": ', "", message)
    return re.sub(r'"[^"]*"|\w+', lambda word: _WORDS.get(word[0], word[0]), message)


def _component(row: Row, numbers: Mapping[str, tuple[float, ...]]) -> Component:
    if all(name in row and not numbers[row[name]] for name in ("cost", "prior", "theta0")):
        raise InputError('if it is a header, remove it. "Paste rows" can read headers.')
    values: dict[str, Any] = dict(row)
    for name in filter(row.__contains__, NUMBER_FIELDS):
        values[name] = _number(name, row[name], numbers[row[name]])
    if missing := [name for name in REQUIRED_FIELDS if name not in row]:
        *others, last = missing
        listed = f"{', '.join(others)} and {last}" if others else last
        raise InputError(f"enter its {listed}.")
    if row.get("family", "poisson") == "poisson" and min(values["theta0"], values["theta1"]) <= 0:
        raise InputError(
            "the mean of a count must be above 0. For a rare event, try 0.1. "
            'For readings that are not counts, turn on "More columns".'
        )
    return Component(**values)


def _number(name: str, text: str, values: tuple[float, ...]) -> float:
    if not values:
        raise InputError(f'the {name} "{text}" is not a number.')
    if len(values) > 1:
        raise InputError(
            f'the {name} "{text}" could be {values[0]:.12g} or '
            f"{values[1]:.12g}. Another cell has a "
            "decimal comma, so write this number without a thousands separator."
        )
    if name == "prior" and not 0 <= values[0] <= 1:
        raise InputError(f'the {name} "{text}" must be from 0% to 100%. Write it as 30% or 0.3.')
    return values[0]


def typed_currency(rows: Sequence[Row], before: Sequence[Row]) -> str | None:
    """Return the currency of a newly typed amount, such as "$" for "$300", if there is one."""
    amounts = ("cost", *ERROR_PRICES)
    old = {row.get(field) for row in before for field in amounts}
    new = (
        row[field] for row in rows for field in amounts if field in row and row[field] not in old
    )
    return next(filter(None, map(currency_in, new)), None)
