"""What a page shows beyond the scenario and the seed, held as the text that the address carries.

The text is the truth: a control reads it anew on every run, so a link, a reload and Back all give
the same view by the same path. A value at its default is left out.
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
TOO_LARGE = "too-large"  # stands in a link for what it has no room for


@dataclass
class View:
    page: str = ""
    texts: dict[str, dict[str, str]] = field(default_factory=dict)  # by page; "" is every page
    unchecked: set[str] = field(default_factory=set)  # came in a link, and not yet read
    rejected: list[str] = field(default_factory=list)  # what could not be used of that link
    changed: bool = False  # since the address was last read or written
    controls: dict[str, str] = field(default_factory=dict)  # this run's, by label, as they read

    def holder(self, name: str) -> dict[str, str]:
        return self.texts.setdefault("" if name in EVERYWHERE else self.page, {})

    def of(self, page: str) -> dict[str, str]:
        return dict(sorted((self.texts.get("", {}) | self.texts.get(page, {})).items()))

    def take(self, link: Mapping[str, str]) -> None:
        """Show the present page as this link has it."""
        held = self.of(self.page)
        self.texts[""], self.texts[self.page] = {}, {}
        self.unchecked, self.rejected, self.changed = set(link) - _RESERVED, [], False
        for name in self.unchecked:
            text = link[name]
            self.holder(name)[name] = held.get(name, text) if text == TOO_LARGE else text

    def update(self, texts: Mapping[str, str]) -> None:
        for name, text in texts.items():
            self.changed |= self.holder(name).get(name) != text
            self.holder(name)[name] = text

    def forget(self, *, but: Iterable[str] = ()) -> None:
        """Put the present page's own values back to their defaults."""
        own = self.texts.get(self.page, {})
        self.texts[self.page] = {name: own[name] for name in but if name in own}
        self.changed |= self.texts[self.page] != own


def current() -> View:
    if "view" not in st.session_state:
        st.session_state["view"] = View()
    return st.session_state["view"]


class Codec(NamedTuple):
    """`read` raises a `ValueError`, `TypeError` or `LookupError` on text that it cannot use."""

    write: Callable[[Any], str]
    read: Callable[[str], Any]


class Linked:
    """One value that lives in the address as `name`. Make it on each run; `set` it in a callback.

    It is one of `options`, or else of the default's type: text, a flag, a number, or a list or a
    dictionary that JSON can hold. One that `valid` refuses gives way to the default, with a notice
    if it came in a link.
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
        texts = self._view.holder(self.name)
        before = texts.pop(self.name, None)
        if value != self.default:
            texts[self.name] = self._codec.write(value)
        self.value = value
        self._view.changed |= texts.get(self.name) != before


def name_for(label: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", label.lower()))


def like(default: Any) -> Codec:
    """For values of the same type as this one."""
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
        write(value).encode()  # JSON can spell half a character, which nothing can show
        return tuple(value) if isinstance(default, tuple) else value

    write = partial(json.dumps, separators=(",", ":"), ensure_ascii=False)
    return Codec(write, read)


def one_of(options: Iterable[Any]) -> Codec:
    return Codec(as_text, lambda text: {as_text(option): option for option in options}[text])


def several(each: Codec, kind: Callable[[Any], Sequence[Any]] = list) -> Codec:
    """Values with commas between them."""

    def write(values: Sequence[Any]) -> str:
        return ",".join(each.write(v).replace("%", "%25").replace(",", "%2C") for v in values)

    return Codec(write, lambda text: kind(each.read(unquote(t)) for t in text.split(",") if t))


def or_none(codec: Codec) -> Codec:
    return Codec(
        lambda value: "" if value is None else codec.write(value),
        lambda text: codec.read(text) if text else None,
    )


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _finite(text: str) -> float:
    if not abs(value := float(text)) < float("inf"):
        raise ValueError
    return value
