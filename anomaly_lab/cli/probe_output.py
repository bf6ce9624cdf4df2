"""Finding the reading in a line that a probe printed, or that the user typed."""

import re

from anomaly_core import InputError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# A word such as "node-3" or "p99" starts with a letter, so its digits are not a quantity.
_IDENTIFIER = re.compile(r"\W*[^\W\d][\w.-]*\W*")
# These words state a quantity without digits, or change the meaning of the number beside them.
_QUANTITY_WORD = re.compile(
    r"(nan|[-+]?inf(inity)?|n/a|null|none|no|zero|thousand|[mb]illion|k|[<>≤≥−])[.,;]?",
    re.IGNORECASE,
)


def number_in(text: str, name: str = "") -> float:
    """Return the one number in `text`, or raise `InputError` if there is any doubt about it.

    The number may stand among words, and after the `name` of the component.

    >>> number_in("errors: 12 per minute")
    12.0
    >>> number_in("shard 3: 12", name="shard 3")
    12.0
    """
    line = text.replace("\ufeff", "").strip()
    quoted = f'"{line[:60]}"'
    if name:
        separator = r"\s*[:=]" if _NUMBER.fullmatch(name) else r"[\s:=]"
        line = re.sub(rf"^{re.escape(name)}{separator}", "", line)
    words = re.split(r"[\s:=]+", line)
    quantities = [word for word in words if _is_quantity(word)]
    if len(quantities) > 1:
        raise InputError(f"There is more than one number or quantity in {quoted}.")
    if not quantities:
        raise InputError(f"There is no number in {quoted}.")
    if not _NUMBER.fullmatch(quantity := quantities[0]):
        raise InputError(
            f'"{quantity[:60]}" is not a plain number. Give it with no unit attached and no '
            "thousands separator, such as 1500 or 0.25."
        )
    if re.search(rf"(?<!\S){re.escape(quantity)}\s*[:=]", line):
        raise InputError(f"The number in {quoted} labels what follows it, so it is no reading.")
    return float(quantity)


def _is_quantity(word: str) -> bool:
    has_digit = any(character.isdigit() for character in word)
    return bool(_QUANTITY_WORD.fullmatch(word)) or (has_digit and not _IDENTIFIER.fullmatch(word))
