"""One user's scenario, seed and undo history. The widgets and the address are drawn from them."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import streamlit as st

from anomaly_core import InputError, Scenario, preset
from anomaly_core.model import PRESETS

DEFAULT_PRESET = "shop"
MAX_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly
UNDO_DEPTH = 100


@cache
def preset_names() -> dict[Scenario, str]:
    """Return the name of each preset, keyed by its scenario."""
    return {preset.build(): name for name, preset in PRESETS.items()}


def default_scenario() -> Scenario:
    """Return the scenario that a new user sees."""
    return preset(DEFAULT_PRESET)


def example_seed(scenario: Scenario) -> int:
    """Return the seed for a link that has none: the preset's own seed, or otherwise 0."""
    name = preset_names().get(scenario)
    return PRESETS[name].seed if name else 0


class _Step(NamedTuple):
    scenario: Scenario
    seed: int
    edited: bool


@dataclass
class Session:
    """One user's state. Change the scenario through the methods, so that Undo can reverse it."""

    scenario: Scenario = field(default_factory=default_scenario)
    seed: int = PRESETS[DEFAULT_PRESET].seed
    notices: list[str] = field(default_factory=list)  # about the latest change
    refused: bool = False  # whether the notices explain why that change was refused
    edited: bool = False  # whether the components came from the user's table, file or link
    editing: bool = False
    draft: object = None  # an edited table that is not a valid scenario yet
    hidden: set[str] = field(default_factory=set)  # sidebar controls that do nothing on this page
    past: deque[_Step] = field(default_factory=lambda: deque(maxlen=UNDO_DEPTH))
    future: deque[_Step] = field(default_factory=deque)
    _adjusting: tuple[str, Scenario] | None = None  # the control in use, and the scenario before it

    def load(
        self,
        scenario: Scenario,
        *,
        edited: bool = False,
        said: Sequence[str] = (),
        seed: int | None = None,
    ) -> None:
        """Replace the scenario, and the seed if one is given, as one step of the undo history.

        `edited` marks the components as the user's own, and `said` lists notices to show.
        """
        self.notices, self.refused = [*said, *scenario.notices], False
        if self.edited and scenario != self.scenario:
            self.notices.append("This replaced your own components. Undo brings them back.")
        self._step_to(scenario, self.seed if seed is None else seed)
        self.edited, self._adjusting = edited, None

    def load_preset(self, name: str) -> None:
        """Load the named preset, with its seed."""
        self.load(preset(name), seed=PRESETS[name].seed)

    def edit(self, scenario: Scenario) -> None:
        """Load a scenario whose components the user has typed or edited."""
        self.load(scenario, edited=True)
        self.notices = list(scenario.notices)

    def adjust(self, control: str, change: Callable[[Scenario], Scenario]) -> None:
        """Apply a control to the scenario as it was before that control was first moved.

        So moving a slider back restores all that it changed, dropped components included.
        """
        before = (
            self._adjusting[1]
            if self._adjusting and self._adjusting[0] == control
            else self.scenario
        )
        try:
            self._step_to(change(before), self.seed)
        except InputError as error:
            self.refuse(error)
            return
        self._adjusting, self.refused = (control, before), False
        lost = self.edited and self.scenario.components != before.components
        self.notices = [_describe(before, self.scenario)] if lost else []

    def arrive(self, scenario: Scenario, seed: int, *, edited: bool, said: Sequence[str]) -> None:
        """Load the scenario and seed from an address. Going Back one change is the same as Undo."""
        if scenario == self.scenario:
            self.dismiss()
        elif self.past and self.past[-1].scenario == scenario:
            self.undo()
        elif self.future and self.future[-1].scenario == scenario:
            self.redo()
        else:
            self.edit(scenario)
            self.edited = edited
        self.seed, self.notices = seed, [*said, *self.notices]

    def undo(self) -> None:
        """Go back one change, if there is one."""
        self._restore(self.past, self.future)

    def redo(self) -> None:
        """Repeat the change that was last undone, if there is one."""
        self._restore(self.future, self.past)

    def refuse(self, reason: object) -> None:
        """Tell the user why their change was not made."""
        self.notices, self.refused = [f"Nothing was changed. {reason}"], True

    def dismiss(self) -> None:
        """Clear the notices."""
        self.notices, self.refused = [], False

    def reset(self) -> None:
        """Go back to the default scenario."""
        self.load_preset(DEFAULT_PRESET)

    def set_seed(self, seed: int) -> None:
        """Set the seed. Past `MAX_SEED` it starts again from 0."""
        self.seed = seed % (MAX_SEED + 1)

    def _step_to(self, scenario: Scenario, seed: int) -> None:
        if (scenario, seed) != (self.scenario, self.seed):
            self.past.append(_Step(self.scenario, self.seed, self.edited))
            self.future.clear()
        self.scenario, self.seed = scenario, seed

    def _restore(self, source: deque[_Step], target: deque[_Step]) -> None:
        if source:
            target.append(_Step(self.scenario, self.seed, self.edited))
            self.scenario, self.seed, self.edited = source.pop()
            self._adjusting = None
            self.dismiss()


def session() -> Session:
    """Return the current user's session, and create it on the first call."""
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    return st.session_state["session"]


def _describe(before: Scenario, after: Scenario) -> str:
    added = len(after.components) - len(before.components)
    if added < 0:
        return (
            f"Only the first {len(after.components):,} of your "
            f"{len(before.components):,} components are kept."
            " Undo brings the others back."
        )
    if added > 0:
        return f"Copies of your components were added, to make {len(after.components):,} in all."
    return "That control changed this value for all of your components. Undo reverses it."
