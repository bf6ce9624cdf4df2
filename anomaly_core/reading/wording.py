"""Phrases that the reader's messages share."""

from collections.abc import Collection
from itertools import islice

LONGEST_QUOTE = 60
LONGEST_LIST = 5
# Starts a notice about something that can change a verdict.
WARNING = "Warning: "


def quote(text: str, longest: int = LONGEST_QUOTE) -> str:
    """A cell's text as a message shows it: short, on one line, with no control characters."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:longest])
    return f'"{shown}…"' if len(text) > longest else f'"{shown}"'


def listing(items: Collection[object]) -> str:
    shown = ", ".join(str(item) for item in islice(items, LONGEST_LIST))
    rest = len(items) - LONGEST_LIST
    return f"{shown} and {rest:,} more" if rest > 0 else shown


def quoted(texts: Collection[str]) -> str:
    return listing([quote(text) for text in texts])


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def left_out(kind: str, names: Collection[str]) -> list[str]:
    """The notice for columns or series that are not used, if there are any."""
    return [f"Left out {count(len(names), kind)}: {quoted(names)}."] if len(names) else []
