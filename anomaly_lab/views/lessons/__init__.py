"""The lessons, by the name that their links use. A released name must stay."""

from collections.abc import Callable
from typing import NamedTuple

from anomaly_lab.views.lessons import advanced, evidence, game, ordering
from anomaly_lab.views.lessons.layout import LessonLayout


class Lesson(NamedTuple):
    label: str  # its subject, which must not give its answer away
    teach: Callable[[LessonLayout], None]


PATH = {
    "sequential": Lesson("Evidence", evidence.sequential),
    "order": Lesson("The order", ordering.order),
    "index": Lesson("The index", ordering.index),
    "game": Lesson("Your turn", game.play),
}
DEEPER = {
    "exclusive": Lesson("One culprit", ordering.exclusive),
    "wald": Lesson("Wald's formula", advanced.wald),
    "unknown-rates": Lesson("Unknown rates", advanced.unknown_rates),
}
LESSONS = PATH | DEEPER
