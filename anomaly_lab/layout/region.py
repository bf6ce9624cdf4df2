"""A part of a page that can be drawn a second time in the same run."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx


class Region:
    """A container in which each drawing overwrites the one before, element by element.

    The browser updates a chart or another component in place only if its key stays the same, and
    Streamlit refuses a key that a run has already used. So the keys are released before each
    drawing. The options go to `st.container`.
    """

    def __init__(self, **options: Any) -> None:
        self._container = st.container(**options)
        self._keys: frozenset[str] = frozenset()

    @contextmanager
    def from_the_top(self) -> Iterator[None]:
        """Send the elements that this block draws to the start of the container."""
        context = get_script_run_ctx()
        assert context is not None
        registers = context.shared.widget_ids_this_run, context.shared.widget_user_keys_this_run
        before: set[str] = set()
        for register in registers if self._keys else ():
            kept = register.snapshot() - self._keys
            register.clear()
            for key in kept:
                register.check_and_add(key)
        before.update(*(register.snapshot() for register in registers))
        with deepcopy(self._container):  # a copy, so that the original's cursor stays at the start
            yield
        self._keys = (registers[0].snapshot() | registers[1].snapshot()) - before
