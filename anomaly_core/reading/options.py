"""The choices that settle what a file leaves open."""

from dataclasses import dataclass, field, fields
from typing import Any

from anomaly_core.common import InputError

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}


def _option(label: str, explanation: str, *choices: str) -> Any:
    metadata = {"label": label, "help": explanation}
    return field(default=None, metadata={**metadata, "choices": choices} if choices else metadata)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. A field left at None is detected from the content."""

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
        "What to keep where a time is repeated with different values.",
        "first",
        "last",
        "mean",
        "sum",
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if value is not None and (mend := self._mend(option.name, value, option.metadata)):
                label = option.metadata["label"]
                raise InputError(f"{label} cannot be {value!r}. {mend}", option.name)

    @property
    def separator_character(self) -> str | None:
        if self.separator is None:
            return None
        return {**SEPARATORS, r"\t": "\t"}.get(self.separator.lower(), self.separator)

    def _mend(self, name: str, value: object, metadata: Any) -> str | None:
        """What to give instead of a value, or None where it is fine."""
        if not isinstance(value, str) or not value:
            return "Give it as text, or leave it to be detected."
        if value not in metadata.get("choices", [value]):
            return f"Choose one of {', '.join(map(repr, metadata['choices']))}."
        if name == "encoding" and not _is_text_encoding(value):
            return "Name a text encoding, such as utf-8, utf-16, cp1252 or gbk."
        if name == "separator" and not _is_separator(self.separator_character or ""):
            return f"Give one punctuation mark, or one of {', '.join(SEPARATORS)}."
        return None


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _is_separator(text: str) -> bool:
    return len(text) == 1 and not text.isalnum() and text not in '"\r\n\0'
