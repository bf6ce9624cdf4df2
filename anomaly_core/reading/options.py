"""The choices that settle what a file leaves open."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from anomaly_core.common import InputError
from anomaly_core.reading.values import durations

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
LINES = r"\d{1,9}(?:-\d{0,9})?"
BEYOND_ANY_LINE = 10**9
SHORTEST_STEP, LONGEST_STEP = 1e-6, 366 * 86_400


def _option(label: str, explanation: str, *choices: str) -> Any:
    metadata = {"label": label, "help": explanation}
    return field(default=None, metadata={**metadata, "choices": choices} if choices else metadata)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Every option that is left at None is detected from the content.

    Each option is stored as the text that its command-line flag would take. Where it names several
    columns, give a list, or one text with commas between the names.

    Parameters
    ----------
    encoding : str, optional
        The text encoding, such as "utf-8" or "cp1252".
    separator : str, optional
        The character between cells, or "tab", "semicolon", "pipe", "comma" or "space".
    decimal : {".", ","}, optional
        The mark before the decimals.
    date_order : {"day-first", "month-first"}, optional
        Whether 01/02/2024 is in February or in January.
    sheet : str, optional
        The workbook's sheet to read.
    time_column : str, optional
        The header of the column of times, or "none" to keep the file's order.
    layout : {"wide", "long"}, optional
        Wide has a column for each component. Long has a column of names and a column of values.
    repeats : {"first", "last", "mean", "sum"}, optional
        What to keep where one time, or one step of `count_every`, has several values.
    header_line : int or str, optional
        The number of the line with the names; several to join, as "1,2"; or "none".
    skip_lines : int or str, optional
        The lines to leave out, such as "3,7-9", or "40-" for all from line 40.
    columns : str or list of str, optional
        The headers of the columns to read as values.
    name_columns : str or list of str, optional
        The headers of the columns that name each row's series in a long log.
    year : int, optional
        The year of the first row, if the dates have none.
    count_every : str, optional
        The length of a step, such as "10s", in which to count the lines of an event log. With
        `columns` and `repeats`, each step gets those columns' mean or sum in place of the count.
    count_by : str or list of str, optional
        The column that names each event's component, or "none" for one total.
    totals, not_totals : str or list of str, optional
        The components that are running totals, to be read as their increase per step, and those
        that are not. Either may be "all".

    Raises
    ------
    InputError
        If a value has the wrong form.

    Examples
    --------
    >>> ReadOptions(header_line=3, columns=["edge", "core, new"]).columns
    'edge,"core, new"'
    """

    encoding: str | None = _option("Encoding", "The text encoding, such as utf-8, cp1252 or gbk.")
    separator: str | None = _option(
        "Separator", "The character between cells, or tab, semicolon, pipe, comma or space."
    )
    decimal: str | None = _option(
        "Decimal mark", "The mark before the decimals; the other one groups thousands.", ".", ","
    )
    date_order: str | None = _option(
        "Date order", "Whether 01/02/2024 is 1 February or January 2.", "day-first", "month-first"
    )
    sheet: str | None = _option("Sheet", "The name of the workbook's sheet to read.")
    time_column: str | None = _option(
        "Time column", "The header of the column of times, or none to keep the file's order."
    )
    layout: str | None = _option(
        "Layout",
        "Wide has a column per component; long has a column of names and a column of values.",
        "wide",
        "long",
    )
    repeats: str | None = _option(
        "Repeated times",
        "What to keep where a time, or a step of counted events, has several values.",
        "first",
        "last",
        "mean",
        "sum",
    )
    header_line: str | int | None = _option(
        "Header line", "The number of the line with the names; several to join, as 1,2; or none."
    )
    skip_lines: str | int | None = _option(
        "Skip lines", "Lines to leave out, such as 3,7-9 or 40- for all from line 40."
    )
    columns: str | Sequence[str] | None = _option(
        "Columns", "The headers of the columns to read as values, with commas between them."
    )
    name_columns: str | Sequence[str] | None = _option(
        "Name columns", "The headers of the columns that name each row's series in a long log."
    )
    year: str | int | None = _option("Year", "The year of the first row, where dates have none.")
    count_every: str | None = _option(
        "Count every", "Count the lines of an event log in steps this long, such as 10s or 1min."
    )
    count_by: str | Sequence[str] | None = _option(
        "Count by", "The column that names each event's component, or none for one total."
    )

    totals: str | Sequence[str] | None = _option(
        "Running totals", "The components to read as their increase per step, or all."
    )
    not_totals: str | Sequence[str] | None = _option(
        "Not totals", "The components to keep as they are although they only rise, or all."
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value = _as_text(getattr(self, option.name), str(option.type))
            object.__setattr__(self, option.name, value)
            if value is not None and (hint := self._hint(option.name, value, option.metadata)):
                label = option.metadata["label"]
                raise InputError(f"{label} cannot be {value!r}. {hint}", option.name)

    @property
    def separator_character(self) -> str | None:
        """The separator as one character."""
        if self.separator is None:
            return None
        return {**SEPARATORS, r"\t": "\t"}.get(self.separator.lower(), self.separator)

    @property
    def header_lines(self) -> list[int]:
        """The numbers of the header's lines."""
        return sorted({int(line) for line in re.findall(r"\d+", str(self.header_line))})

    @property
    def skipped_lines(self) -> list[range]:
        """The lines to leave out, as ranges."""
        spans = (span.partition("-") for span in re.findall(LINES, str(self.skip_lines)))
        return [
            range(int(first), int(last or (BEYOND_ANY_LINE if dash else first)) + 1)
            for first, dash, last in spans
        ]

    def listed(self, name: str) -> list[str]:
        """Split an option that names several columns.

        Parameters
        ----------
        name : str
            The option, such as "columns".

        Returns
        -------
        list of str
            The headers, which is an empty list if the option is not set.
        """
        text = getattr(self, name) or ""
        return [cell.strip() for cell in next(csv.reader([text], skipinitialspace=True)) if cell]

    def _hint(self, name: str, value: object, metadata: Any) -> str | None:
        """Say which values an option accepts, or return None if this value is valid."""
        if not isinstance(value, str) or not value:
            return "Give it as text, or leave it to be detected."
        if value not in metadata.get("choices", [value]):
            return f"Choose one of {', '.join(map(repr, metadata['choices']))}."
        if name == "encoding" and not _is_text_encoding(value):
            return "Name a text encoding, such as utf-8, utf-16, cp1252 or gbk."
        if name == "separator" and not _is_separator(self.separator_character or ""):
            return f"Give one punctuation mark, or one of {', '.join(SEPARATORS)}."
        if name == "header_line" and not re.fullmatch(r"(?i)none|\d{1,9}(, ?\d{1,9}){0,9}", value):
            return "Give a line's number, several such as 1,2, or none."
        if name == "skip_lines" and not (
            re.fullmatch(rf"{LINES}(, ?{LINES}){{0,99}}", value) and all(self.skipped_lines)
        ):
            return "Give numbers and rising ranges of lines, such as 3,7-9,40-."
        if name == "year" and not re.fullmatch(r"(19|20)[0-9]{2}", value):
            return "Give a year from 1900 to 2099."
        if name == "count_every" and not (
            SHORTEST_STEP <= (durations.seconds(value) or 0) <= LONGEST_STEP
        ):
            return "Give a length of time up to a year, with its unit, such as 10s, 1min or 1h."
        if name in ("columns", "name_columns", "count_by", "totals", "not_totals"):
            try:
                return None if self.listed(name) else "Name at least one column."
            except csv.Error:
                return "Give headers with commas between them, and quote any that holds a comma."
        return None


def _as_text(value: object, declared: str) -> object:
    if type(value) is int and "int" in declared:
        return str(value)
    if isinstance(value, list | tuple) and "Sequence" in declared:
        names = (str(name).replace('"', '""') for name in value)
        return ",".join(f'"{name}"' if re.search(r'[,"\r\n]', name) else name for name in names)
    return value


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _is_separator(text: str) -> bool:
    return len(text) == 1 and not text.isalnum() and text not in '"\r\n\0'
