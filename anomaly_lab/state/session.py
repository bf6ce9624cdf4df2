"""One user's scenario and seed: the truth from which widgets and the address are drawn."""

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
    return {preset.build(): name for name, preset in PRESETS.items()}


def default_scenario() -> Scenario:
    return preset(DEFAULT_PRESET)


def example_seed(scenario: Scenario) -> int:
    """The seed that a scenario opens on."""
    name = preset_names().get(scenario)
    return PRESETS[name].seed if name else 0


class _Step(NamedTuple):
    scenario: Scenario
    seed: int
    edited: bool


@dataclass
class Session:
    scenario: Scenario = field(default_factory=default_scenario)
    seed: int = PRESETS[DEFAULT_PRESET].seed
    notices: list[str] = field(default_factory=list)  # about the latest change
    refused: bool = False  # whether they say why it was not made
    edited: bool = False  # whether the components came from the user's table, file or link
    editing: bool = False
    draft: object = None  # an edited table that is not a valid scenario yet
    hidden: set[str] = field(default_factory=set)  # sidebar controls that do nothing on this page
    past: deque[_Step] = field(default_factory=lambda: deque(maxlen=UNDO_DEPTH))
    future: deque[_Step] = field(default_factory=deque)
    _held: tuple[str, Scenario] | None = None  # the control in use, and the scenario before it

    def load(
        self,
        scenario: Scenario,
        *,
        edited: bool = False,
        said: Sequence[str] = (),
        seed: int | None = None,
    ) -> None:
        """Replace the scenario, and the seed if one is given, as one step to undo."""
        self.notices, self.refused = [*said, *scenario.notices], False
        if self.edited and scenario != self.scenario:
            self.notices.append("This replaced your own components. Undo brings them back.")
        self._step_to(scenario, self.seed if seed is None else seed)
        self.edited, self._held = edited, None

    def load_preset(self, name: str) -> None:
        self.load(preset(name), seed=PRESETS[name].seed)

    def edit(self, scenario: Scenario) -> None:
        """Take a change that the user typed in."""
        self.load(scenario, edited=True)
        self.notices = list(scenario.notices)

    def adjust(self, control: str, change: Callable[[Scenario], Scenario]) -> None:
        """Apply a control to the scenario as it was before that control was first moved.

        So moving a slider back restores all that it changed, dropped components included.
        """
        before = self._held[1] if self._held and self._held[0] == control else self.scenario
        try:
            self._step_to(change(before), self.seed)
        except InputError as error:
            self.refuse(error)
            return
        self._held, self.refused = (control, before), False
        lost = self.edited and self.scenario.components != before.components
        self.notices = [_describe(before, self.scenario)] if lost else []

    def arrive(self, scenario: Scenario, seed: int, *, edited: bool, said: Sequence[str]) -> None:
        """Take what an address holds. Going Back to the step before is the same as undoing it."""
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
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def refuse(self, reason: object) -> None:
        self.notices, self.refused = [f"Nothing was changed. {reason}"], True

    def dismiss(self) -> None:
        self.notices, self.refused = [], False

    def reset(self) -> None:
        self.load_preset(DEFAULT_PRESET)

    def set_seed(self, seed: int) -> None:
        self.seed = seed % (MAX_SEED + 1)

    def _step_to(self, scenario: Scenario, seed: int) -> None:
        if (scenario, seed) != (self.scenario, self.seed):
            self.past.append(_Step(self.scenario, self.seed, self.edited))
            self.future.clear()
        self.scenario, self.seed = scenario, seed

    def _travel(self, source: deque[_Step], target: deque[_Step]) -> None:
        if source:
            target.append(_Step(self.scenario, self.seed, self.edited))
            self.scenario, self.seed, self.edited = source.pop()
            self._held = None
            self.dismiss()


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
