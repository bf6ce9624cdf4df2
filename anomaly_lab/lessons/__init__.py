"""The lessons, by the name that their links use. A released name must stay."""

from collections.abc import Callable
from typing import NamedTuple

from anomaly_lab.lessons import game, ordering, testing
from anomaly_lab.shell.page import Page


class Lesson(NamedTuple):
    label: str
    teach: Callable[[Page], None]


LESSONS = {
    "sequential": Lesson("Stop early", testing.sequential),
    "order": Lesson("Order matters", ordering.order),
    "index": Lesson("The index", ordering.index),
    "exclusive": Lesson("One culprit", ordering.exclusive),
    "wald": Lesson("Wald's formula", testing.wald),
    "unknown-rates": Lesson("Unknown rates", testing.unknown_rates),
    "game": Lesson("Your turn", game.play),
}
