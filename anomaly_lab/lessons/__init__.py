"""The lessons, by the name that their links use. A released name must stay."""

from collections.abc import Callable
from typing import NamedTuple

from anomaly_lab.lessons import evidence, game, ordering, testing
from anomaly_lab.lessons.layout import Board


class Lesson(NamedTuple):
    label: str  # its subject, which must not give its answer away
    teach: Callable[[Board], None]


PATH = {
    "sequential": Lesson("Evidence", evidence.sequential),
    "order": Lesson("The order", ordering.order),
    "index": Lesson("The index", ordering.index),
    "game": Lesson("Your turn", game.play),
}
DEEPER = {
    "exclusive": Lesson("One culprit", ordering.exclusive),
    "wald": Lesson("Wald's formula", testing.wald),
    "unknown-rates": Lesson("Unknown rates", testing.unknown_rates),
}
LESSONS = PATH | DEEPER
