"""A cache of the results of calls to the core. A result stays while some user is looking at it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st


@dataclass(eq=False)
class Entry:
    """A cached result, and the call that gave it."""

    call: object  # keeps alive the arguments that the key knows only by their `id`
    result: Any


# Users share this cache, since a class mostly asks for the same views. Only the identical call
# finds a result, so nobody learns anything about another user's scenario or log.
_in_use: WeakValueDictionary[Hashable, Entry] = WeakValueDictionary()


def get_or_compute(slot: str, call: object, compute: Callable[[], Any]) -> Entry:
    """Return the cached entry for `call`, and run `compute` if there is none.

    Each user keeps only the latest entry of each named slot alive, which bounds the memory.
    """
    key = _as_key(call)
    return _keep(slot, _in_use.get(key) or _in_use.setdefault(key, Entry(call, compute())))


def get(slot: str, call: object) -> Entry | None:
    """Return the cached entry for `call` as `get_or_compute` does, or None if there is none."""
    entry = _in_use.get(_as_key(call))
    return _keep(slot, entry) if entry else None


def _keep(slot: str, entry: Entry) -> Entry:
    st.session_state.setdefault("results", {})[slot] = entry
    return entry


def _as_key(value: object) -> Hashable:
    if isinstance(value, dict):
        return dict, _as_key(list(value.items()))
    if isinstance(value, list | tuple):
        return tuple(map(_as_key, value))
    # Comparing tables cell by cell is slow, so two count as equal only if they are one object.
    return value if isinstance(value, Hashable) else (id, id(value))
