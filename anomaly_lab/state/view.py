"""The view: the values of a page's own controls, stored as the text of the address's parameters.

Each control parses its text on every run, so a link, a reload and Back all restore the view through
the same code. A value that equals its default is left out of the address.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import unquote

import streamlit as st

# These follow the user from page to page. Any other name belongs to the page that it is on.
EVERYWHERE = frozenset({"rival", "pin", "present", "only"})
_RESERVED = frozenset({"s", "seed", "edit", "embed", "embed_options"})
TOO_LARGE = "too-large"  # replaces a value that is too long for a link


@dataclass
class View:
    """One user's address parameters for all pages, apart from the scenario and the seed."""

    page: str = ""  # the title of the open page
    texts: dict[str, dict[str, str]] = field(default_factory=dict)  # by page; "" is every page
    unchecked: set[str] = field(default_factory=set)  # from a link, and not yet validated
    rejected: list[str] = field(default_factory=list)  # that link's invalid parameters
    changed: bool = False  # since the address was last read or written
    controls: dict[str, str] = field(default_factory=dict)  # each value in words, by its label

    def holder(self, name: str) -> dict[str, str]:
        """Return the dictionary that stores this parameter: the open page's, or the shared one."""
        return self.texts.setdefault("" if name in EVERYWHERE else self.page, {})

    def of(self, page: str) -> dict[str, str]:
        """Return all the parameters of the page with this title."""
        return dict(sorted((self.texts.get("", {}) | self.texts.get(page, {})).items()))

    def take(self, link: Mapping[str, str]) -> None:
        """Replace the open page's parameters with those of a link."""
        held = self.of(self.page)
        self.texts[""], self.texts[self.page] = {}, {}
        self.unchecked, self.rejected, self.changed = set(link) - _RESERVED, [], False
        for name in self.unchecked:
            text = link[name]
            self.holder(name)[name] = held.get(name, text) if text == TOO_LARGE else text

    def update(self, texts: Mapping[str, str]) -> None:
        """Set these parameters, and keep the others."""
        for name, text in texts.items():
            self.changed |= self.holder(name).get(name) != text
            self.holder(name)[name] = text

    def forget(self, *, but: Iterable[str] = ()) -> None:
        """Reset the open page's own parameters to their defaults, except those named in `but`."""
        own = self.texts.get(self.page, {})
        self.texts[self.page] = {name: own[name] for name in but if name in own}
        self.changed |= self.texts[self.page] != own


def current() -> View:
    """Return the current user's view, and create it on the first call."""
    if "view" not in st.session_state:
        st.session_state["view"] = View()
    return st.session_state["view"]


class Codec(NamedTuple):
    """A pair of functions that convert a value to and from its text in the address.

    `read` raises a `ValueError`, `TypeError` or `LookupError` if the text is invalid.
    """

    write: Callable[[Any], str]
    read: Callable[[str], Any]


class Linked:
    """A value that is stored in the address. Create it on each run, and `set` it in a callback.

    Parameters
    ----------
    name
        The name of the address's parameter.
    default
        The value if the parameter is missing or invalid. An invalid value from a link also gives
        the user a notice.
    options
        The allowed values. Without them, the value has the default's type: text, a Boolean, a
        number, or a list or dictionary that JSON can hold.
    valid
        A further check on the value.
    codec
        How to convert the value to and from text, if neither `options` nor the type decides that.
    """

    def __init__(
        self,
        name: str,
        default: Any,
        *,
        options: Iterable[Any] | None = None,
        valid: Callable[[Any], object] = lambda _: True,
        codec: Codec | None = None,
    ) -> None:
        if name in _RESERVED:
            raise ValueError(f'The address has another use for "{name}".')
        self.name, self.default, self.value = name, default, default
        self._codec = codec or (like(default) if options is None else one_of(options))
        self._view = view = current()
        if (text := view.holder(name).get(name)) is None:
            return
        try:
            if text == TOO_LARGE or not valid(value := self._codec.read(text)):
                raise ValueError
            self.value = value
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            del view.holder(name)[name]
            if name in view.unchecked:
                view.rejected.append(name)
        view.unchecked.discard(name)

    def set(self, value: Any) -> None:
        """Store a new value."""
        texts = self._view.holder(self.name)
        before = texts.pop(self.name, None)
        if value != self.default:
            texts[self.name] = self._codec.write(value)
        self.value = value
        self._view.changed |= texts.get(self.name) != before


def name_for(label: str) -> str:
    """Turn a label into a parameter name, such as "more-columns" for "More columns"."""
    return "-".join(re.findall(r"[^\W_]+", label.lower()))


def like(default: Any) -> Codec:
    """Return a codec for values of the same type as `default`."""
    if isinstance(default, bool):
        return one_of([False, True])
    if isinstance(default, str):
        return Codec(str, str)
    if isinstance(default, int | float):
        return Codec(as_text, int if isinstance(default, int) else _finite)

    def read(text: str) -> Any:
        value = json.loads(text, parse_float=_finite, parse_constant=_finite)
        if not isinstance(value, dict if isinstance(default, dict) else list):
            raise TypeError
        write(value).encode()  # rejects a lone surrogate, which JSON allows but UTF-8 does not
        return tuple(value) if isinstance(default, tuple) else value

    write = partial(json.dumps, separators=(",", ":"), ensure_ascii=False)
    return Codec(write, read)


def one_of(options: Iterable[Any]) -> Codec:
    """Return a codec for a value that must be one of `options`."""
    return Codec(as_text, lambda text: {as_text(option): option for option in options}[text])


def several(each: Codec, kind: Callable[[Any], Sequence[Any]] = list) -> Codec:
    """Return a codec for a comma-separated list of values."""

    def write(values: Sequence[Any]) -> str:
        return ",".join(each.write(v).replace("%", "%25").replace(",", "%2C") for v in values)

    return Codec(write, lambda text: kind(each.read(unquote(t)) for t in text.split(",") if t))


def or_none(codec: Codec) -> Codec:
    """Extend a codec so that empty text stands for None."""
    return Codec(
        lambda value: "" if value is None else codec.write(value),
        lambda text: codec.read(text) if text else None,
    )


def as_text(value: Any) -> str:
    """Write a single value for the address: a Boolean as 0 or 1, and 2.0 as 2."""
    if isinstance(value, bool):
        return str(int(value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _finite(text: str) -> float:
    if not abs(value := float(text)) < float("inf"):
        raise ValueError
    return value
