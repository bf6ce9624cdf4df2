"""The scenarios saved in this browser, and the changes that can be made to them."""

import re
from collections.abc import Mapping
from datetime import date
from pathlib import PurePath
from typing import NamedTuple, TypeVar

import streamlit as st

from anomaly_core import InputError, load_scenario
from anomaly_core.common import format_count
from anomaly_core.storage import SavedScenario, merge_saved, saved_from_json, saved_to_json
from anomaly_lab.components import browser_storage
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.state.session import Session
from anomaly_lab.state.view import Linked

Item = TypeVar("Item")

_KEY = "anomaly-lab saved scenarios"  # in the browser's storage, so it can never change
_LATEST = "latest change to the saved scenarios"


class LibraryEdit(NamedTuple):
    """The latest change to the saved scenarios scenarios."""

    message: str
    text: str | None = None  # the library with this change; None if it was refused
    replaced: str | None = None  # the library before it, if it lost something


class Library:
    """The saved scenarios, with methods that serve as the callbacks of buttons.

    `compared` holds copies of some of them. It is kept in step when one is changed.
    """

    def __init__(self, compared: Linked) -> None:
        self.compared, self.stored = compared, browser_storage.read(_KEY)
        self.text = self.stored.text if self.stored else None
        self.latest: LibraryEdit | None = st.session_state.get(_LATEST)
        self.saved: dict[str, SavedScenario] = {}
        self.damage: str | None = None
        try:
            if self.text is not None:
                self.saved = cached_for_user("saved", saved_from_json, _bytes(self.text))
        except InputError as error:
            self.damage = str(error)

    def save(self, name: str, state: Session) -> None:
        """Save the present scenario and seed, replacing any of the same name."""
        name, new = _tidy(name), SavedScenario(state.scenario, state.seed, date.today())
        known = name in self.saved
        message = f"{'Replaced' if known else 'Saved'} “{name}”."
        if (
            self._write(self.saved | {name: new}, message, loses=known)
            and name in self.compared.value
        ):
            self.compared.set(self.compared.value | {name: new.scenario})

    def rename(self, old: str, new: str) -> None:
        """Rename a saved scenario, unless the new name is taken."""
        if (new := _tidy(new)) == old:
            return
        if new in self.saved:
            self._refuse(f"“{new}” is taken; choose another name.")
        elif self._write(_renamed(self.saved, old, new), f"Renamed “{old}” to “{new}”."):
            self.compared.set(_renamed(self.compared.value, old, new))

    def delete(self, name: str) -> None:
        """Delete a saved scenario."""
        self._write(_without(self.saved, name), f"Deleted “{name}”.", loses=True)
        self.compared.set(_without(self.compared.value, name))

    def import_file(self, file: str, data: bytes) -> None:
        """Add the scenarios of an exported list, or of one scenario file."""
        try:
            if re.search(rb'"saved"\s*:', data[:400].replace(b"\0", b"")):
                more = saved_from_json(data)
            else:
                name = _tidy(PurePath(file).stem)[:50]
                more = {name: SavedScenario(load_scenario(data), 0, date.today())}
        except InputError as error:
            self._refuse(f"{file}: {error}")
            return
        merged = merge_saved(self.saved, more)
        added = len(merged) - len(self.saved)
        rest = f"; {len(more) - added:,} already here" if added < len(more) else ""
        self._write(merged, f"Imported {format_count(added, 'scenario')}{rest}.")

    def clear(self) -> None:
        """Delete every saved scenario."""
        self._write({}, "The list is empty now.", loses=True)

    def undo(self) -> None:
        """Restore what the latest change deleted or replaced."""
        if self.latest and self.latest.replaced is not None:
            browser_storage.write(_KEY, self.latest.replaced, self.latest.text)
            st.session_state[_LATEST] = LibraryEdit("Restored.", self.latest.replaced)

    def _write(self, saved: Mapping[str, SavedScenario], message: str, loses: bool = False) -> bool:
        try:
            text = saved_to_json(saved)
        except InputError as error:
            self._refuse(str(error))
            return False
        browser_storage.write(_KEY, text, self.text)
        st.session_state[_LATEST] = LibraryEdit(message, text, self.text if loses else None)
        return True

    def _refuse(self, reason: str) -> None:
        st.session_state[_LATEST] = LibraryEdit(reason)


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")


def _tidy(name: str) -> str:
    return " ".join(name.split())


def _renamed(items: Mapping[str, Item], old: str, new: str) -> dict[str, Item]:
    return {new if name == old else name: item for name, item in items.items()}


def _without(items: Mapping[str, Item], gone: str) -> dict[str, Item]:
    return {name: item for name, item in items.items() if name != gone}
