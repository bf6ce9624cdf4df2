"""The lessons, by the name that their links use.

A released name must stay. So must the first lesson, since a link that names none opens it.
"""

from collections.abc import Callable
from typing import NamedTuple

from anomaly_lab.views.lessons import (
    advanced,
    boundary,
    one_culprit,
    one_reading,
    order_game,
    ordering,
    probe_game,
    recap,
    sequential,
)
from anomaly_lab.views.lessons.layout import LessonLayout


class Lesson(NamedTuple):
    """A lesson's label in the list, and the function that draws it."""

    label: str  # its subject, which must not give its answer away
    teach: Callable[[LessonLayout], None]


PATH = {
    "sequential": Lesson("Evidence", sequential.teach),
    "reading": Lesson("One reading", one_reading.teach),
    "boundary": Lesson("The boundary", boundary.teach),
    "order": Lesson("The order", ordering.teach_order),
    "index": Lesson("The index", ordering.teach_index),
    "game": Lesson("Your turn", order_game.play),
    "probe": Lesson("Be the probe", probe_game.play),
    "recap": Lesson("Recap", recap.teach),
}
DEEPER = {
    "exclusive": Lesson("One culprit", one_culprit.teach),
    "wald": Lesson("Wald's formula", advanced.teach_wald),
    "unknown-rates": Lesson("Unknown rates", advanced.teach_unknown_rates),
}
LESSONS = PATH | DEEPER
