"""Phrases that the reader's messages share."""

from collections.abc import Collection

from anomaly_core.common import format_count, format_list

LONGEST_QUOTE = 60
LONGEST_LIST = 5
LONGEST_BUILT_NAME = 190  # leaves room for a number, within the length of a component's name
# Starts a notice about something that can change a verdict.
WARNING = "Warning: "


def quote(text: str, longest: int = LONGEST_QUOTE) -> str:
    """Quote a cell's text for a message: shortened, on one line, and without control characters."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:longest])
    return f'"{shown}…"' if len(text) > longest else f'"{shown}"'


def quoted(texts: Collection[str]) -> str:
    return format_list([quote(text) for text in texts])


def left_out(kind: str, names: Collection[str]) -> list[str]:
    """Return the notice that lists the columns or series that were left out, if there are any."""
    return [f"Left out {format_count(len(names), kind)}: {quoted(names)}."] if len(names) else []
