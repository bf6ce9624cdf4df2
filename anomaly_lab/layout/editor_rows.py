"""The editor's table: rows of text, of which the complete ones make the scenario."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from anomaly_core import Component, InputError, Scenario
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model import FIELDS, NUMBER_FIELDS, REQUIRED_FIELDS
from anomaly_core.reading import read_typed_numbers, write_typed_number
from anomaly_lab.layout.table_columns import heading

Row = dict[str, str]  # the filled cells, by field

PLAIN_HEADS = {
    "name": "Name",
    "cost": "Cost",
    "prior": "Chance",
    "theta0": "Normal level",
    "theta1": "Abnormal level",
}
_WORDS = {name: heading(name).lower() for name in NUMBER_FIELDS} | {
    **{name: head.lower() for name, head in PLAIN_HEADS.items()},
    "alpha": "false-alarm limit",
    "beta": "miss limit",
}
_INHERITED = [("family", *FAMILY_PARAMETERS), ("alpha",), ("beta",)]


class IncompleteRow(NamedTuple):
    place: int
    hint: str
    is_held: bool  # whether its component stays in the scenario, with its last good values


@dataclass
class Draft:
    rows: list[Row]
    source: Scenario  # the scenario when the rows were last taken
    is_blank: bool = False  # started from blank, and no row has been complete yet
    waiting: list[IncompleteRow] = field(default_factory=list)
    problem: str = ""  # of the table as a whole
    notice: str = ""  # about the latest paste


def rows_of(components: Iterable[Component]) -> list[Row]:
    return [
        {
            name: write_typed_number(name, value) if name in NUMBER_FIELDS else str(value)
            for name in FIELDS
            if (value := getattr(component, name)) is not None
        }
        for component in components
    ]


def inheriting(rows: Sequence[Row]) -> list[Row]:
    """Columns that may be out of sight are, where they are empty, as in the row above."""
    filled, above = [], next((row for row in rows if "family" in row), Row())
    for row in rows:
        for group in _INHERITED:
            if row and group[0] not in row:
                row = {name: above[name] for name in group if name in above} | row
        filled.append(row)
        above = row or above
    return filled


def sort_out(
    rows: Sequence[Row], known: Sequence[Component]
) -> tuple[list[Component], list[IncompleteRow]]:
    """The components that the rows stand for, and the rows that are not ready.

    A slip in the row of a `known` component does not take that component out.
    """
    numbers = read_typed_numbers({row[f] for row in rows for f in row if f in NUMBER_FIELDS})
    before = {c.name: (c, row) for c, row in zip(known, rows_of(known), strict=True)}
    taken: dict[str, Component] = {}
    waiting: list[IncompleteRow] = []
    for place, row in enumerate(inheriting(rows)):
        if not row:
            continue
        name = row.get("name", "")
        old, written = before.get(name, (None, None))
        if name in taken:
            waiting.append(
                IncompleteRow(place, "An earlier row has this name; choose another.", False)
            )
            continue
        try:
            taken[name] = old if old and row == written else _component(row, numbers)
        except InputError as error:
            waiting.append(IncompleteRow(place, in_plain_words(str(error)), old is not None))
            if old:
                taken[name] = old
    return list(taken.values()), waiting


def following(draft: Draft, components: Sequence[Component]) -> list[Row]:
    """The rows for components that were changed elsewhere. Those that were waiting are kept."""
    rows = {row["name"]: row for row in rows_of(components)}
    others = []
    for place, _, is_held in draft.waiting:
        row = draft.rows[place]
        if is_held and row["name"] in rows:
            rows[row["name"]] = row
        else:
            others.append(row)
    return [*rows.values(), *others]


def copy_of(row: Row, rows: Sequence[Row]) -> Row:
    """Under the first free name of "web (2)", "web (3)", …"""
    if "name" not in row:
        return dict(row)
    taken, stem = {other.get("name") for other in rows}, re.sub(r" \(\d+\)$", "", row["name"])
    names = (f"{stem} ({k})" for k in range(2, len(rows) + 3))
    return row | {"name": next(name for name in names if name not in taken)}


def in_plain_words(message: str) -> str:
    """One of the core's messages, with the editor's heads for its field names."""
    message = re.sub(r'(?s)^Component ".*": ', "", message)
    message = re.sub(r'"[^"]*"|\w+', lambda word: _WORDS.get(word[0], word[0]), message)
    return message[0].upper() + message[1:]


def _component(row: Row, numbers: Mapping[str, tuple[float, ...]]) -> Component:
    if all(name in row and not numbers[row[name]] for name in ("cost", "prior", "theta0")):
        raise InputError('If this is a header, remove it; "Paste rows" reads headers.')
    values: dict[str, Any] = dict(row)
    for name in filter(row.__contains__, NUMBER_FIELDS):
        values[name] = _number(name, row[name], numbers[row[name]])
    if missing := [f"the {name}" for name in REQUIRED_FIELDS if name not in row]:
        listed = ", ".join(missing[:-1]) + " and " * (len(missing) > 1) + missing[-1]
        raise InputError(f"Fill in {listed}.")
    if row.get("family", "poisson") == "poisson" and min(values["theta0"], values["theta1"]) <= 0:
        raise InputError(
            "A level is an average count, so it must be above 0; for something rare, try 0.1. "
            'For readings that are not counts, turn on "More columns".'
        )
    return Component(**values)


def _number(name: str, text: str, values: tuple[float, ...]) -> float:
    if not values:
        raise InputError(f'The {name} "{text}" is not a number.')
    if len(values) > 1:
        raise InputError(
            f'The {name} "{text}" could be {values[0]:.12g} or {values[1]:.12g}. Write it with no '
            "thousands mark, and with the same decimal mark as the other cells."
        )
    if name == "prior" and not 0 <= values[0] <= 1:
        raise InputError(f'The {name} "{text}" must be from 0% to 100%; write it as 30% or 0.3.')
    return values[0]
