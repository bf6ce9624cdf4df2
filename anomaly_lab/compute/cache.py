"""Results of calls to the core, kept while some user is looking at them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st


@dataclass(eq=False)
class Entry:
    call: object  # keeps alive whatever the key knows only by its identity
    result: Any


# A class mostly asks for the same views. A result is found only by someone who makes the very
# same call, so nobody learns anything of another's scenario or log.
_in_use: WeakValueDictionary[Hashable, Entry] = WeakValueDictionary()


def get_or_compute(slot: str, call: object, compute: Callable[[], Any]) -> Entry:
    """Each user holds the latest entry in each slot, which bounds the memory."""
    key = _frozen(call)
    entry = _in_use.get(key) or _in_use.setdefault(key, Entry(call, compute()))
    st.session_state.setdefault("results", {})[slot] = entry
    return entry


def _frozen(value: object) -> Hashable:
    if isinstance(value, dict):
        return dict, _frozen(list(value.items()))
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    # Tables compare cell by cell, so they count as the same only if they are one object.
    return value if isinstance(value, Hashable) else (id, id(value))
