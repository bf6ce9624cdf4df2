"""One user's scenario and seed: the truth from which widgets and the address are drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import streamlit as st

from anomaly_core import InputError, Scenario, preset

DEFAULT_PRESET = "figure-1"
MAX_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly


@dataclass
class Session:
    scenario: Scenario = field(default_factory=lambda: preset(DEFAULT_PRESET))
    seed: int = 0
    notices: list[str] = field(default_factory=list)  # about the latest change
    refused: bool = False  # whether they say why it was not made
    undo: Scenario | None = None  # what that change replaced, if the user had typed it in
    edited: bool = False  # whether the components came from the user's table, file or link
    editing: bool = False
    draft: object = None  # an edited table that is not a valid scenario yet
    _held: tuple[str, Scenario] | None = None  # the control in use, and the scenario before it

    def load(self, scenario: Scenario, *, edited: bool = False, said: Sequence[str] = ()) -> None:
        """Replace the scenario. One that holds the user's own work can be brought back."""
        self.undo = self.scenario if self.edited and scenario != self.scenario else None
        self.notices, self.refused = [*said, *scenario.notices], False
        if self.undo:
            self.notices.append("This replaced your own components.")
        self.scenario, self.edited, self._held = scenario, edited, None

    def edit(self, scenario: Scenario) -> None:
        """Take a change that the user typed in."""
        self.edited = False
        self.load(scenario, edited=True)

    def adjust(self, control: str, change: Callable[[Scenario], Scenario]) -> None:
        """Apply a control to the scenario as it was before that control was first moved.

        So moving a slider back restores all that it changed, dropped components included.
        """
        before = self._held[1] if self._held and self._held[0] == control else self.scenario
        try:
            self.scenario = change(before)
        except InputError as error:
            self.refuse(error)
            return
        self._held, self.refused = (control, before), False
        lost = self.edited and self.scenario.components != before.components
        self.undo = before if lost else None
        self.notices = [_describe(before, self.scenario)] if lost else []

    def refuse(self, reason: object) -> None:
        self.notices, self.refused, self.undo = [f"Nothing was changed. {reason}"], True, None

    def go_back(self) -> None:
        if self.undo:
            self.edit(self.undo)

    def dismiss(self) -> None:
        self.notices, self.undo = [], None

    def reset(self) -> None:
        self.seed = 0
        self.load(preset(DEFAULT_PRESET))

    def set_seed(self, seed: int) -> None:
        self.seed = seed % (MAX_SEED + 1)


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    return st.session_state["session"]


def _describe(before: Scenario, after: Scenario) -> str:
    added = len(after.components) - len(before.components)
    if added < 0:
        return (
            f"Your table is cut short, to {len(after.components):,} of {len(before.components):,}."
        )
    if added > 0:
        return f"Your components are kept, and copied to make {len(after.components):,}."
    return "That control changed a whole column of your component table."
