"""Choosing what to vary, and over which range: a parameter, or one component's field."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from anomaly_core import InputError, Scenario
from anomaly_core.analysis import Axis, axis_name, is_whole, value_of, with_value
from anomaly_core.common import format_count, shorten
from anomaly_core.model import NUMBER_FIELDS, PARAMETERS
from anomaly_lab import glossary
from anomaly_lab.charts.base import short
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.table_columns import heading
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if.sweep_charts import ChartAxis

NOTHING, _FIELD = "none", "field"
_SPANS = {
    "components": (2, 50),
    "switch_delay": (0, 10),
    "prior": (0.02, 0.98),
    "cost_spread": (0, 1),
    "alpha": (1e-9, 0.1),
    "beta": (1e-9, 0.1),
    "observation_cost": (1e-6, 0.01),
}
_LABELS = {"of": "Component", "field": "Input", "from": "From", "to": "To"}
_SECOND_LABELS = {
    "of": "Second component",
    "field": "Second input",
    "from": "Second from",
    "to": "Second to",
}
_END: dict[str, Any] = {"format": "%g", "width": 100, "min_value": -1e15, "max_value": 1e15}
_IN_A_SENTENCE = {
    "ratio": "abnormal-to-normal ratio",
    "probes": "number of probes",
    "components": "number of components",
    "prior": "average prior",
}
_ABOUT = {
    "ratio": "The abnormal mean divided by the normal mean, for a typical component.",
    "gap": "How far an abnormal component's mean lies from its normal one, on average.",
    "cost_spread": "0 makes all costs equal, and 1 makes the cheapest component free.",
    "observation_cost": "Lai's and Schwarz's boundaries follow from this, not from α and β.",
}


class ParameterRange(NamedTuple):
    """A parameter that the user chose to vary, and the range of its values."""

    axis: Axis
    label: str  # of the parameter or the field
    span: tuple[float, float]  # the smaller end first

    @property
    def log(self) -> bool:
        """Whether the range is wide enough for a logarithmic scale."""
        return not is_whole(self.axis) and 0 < 100 * self.span[0] <= self.span[1]

    @property
    def words(self) -> str:
        """The parameter's name for use in a sentence, as plain text."""
        owner = "" if isinstance(self.axis, str) else f" of {shorten(self.axis[0], 40)}"
        return _IN_A_SENTENCE.get(axis_name(self.axis), self.label.split(", ")[0].lower()) + owner

    @property
    def title(self) -> str:
        """The heading of its column in a table."""
        return self.label if isinstance(self.axis, str) else f"{self.axis[0]}: {self.label}"

    def chart_axis(self) -> ChartAxis:
        """Return the parameter as an axis of a chart."""
        owner = "" if isinstance(self.axis, str) else f"{short(self.axis[0])}: "
        return ChartAxis(axis_name(self.axis), owner + self.label, self.log)


def parameters(scenario: Scenario, first: Sequence[str]) -> list[str]:
    """List the parameters that have a numeric value in this scenario, starting with `first`."""
    names = dict.fromkeys([*first, *PARAMETERS])
    if scenario.model == "exclusive":
        del names["prior"]
    return [name for name in names if isinstance(value_of(scenario, name), int | float)]


def is_quick(scenario: Scenario) -> bool:
    """Return whether the tests are quick to solve; other kinds take dozens of times as long."""
    return (scenario.test, scenario.boundaries) == ("sprt", "wald")


def choose(
    scenario: Scenario, label: str, slot: str, names: Sequence[str]
) -> ParameterRange | None:
    """Draw the controls that choose a parameter and its range, and return the choice.

    `slot` is the start of the controls' names in the address.
    """
    words = {_FIELD: "An input of one component", NOTHING: "None"}
    name = page_control(
        st.selectbox,
        label,
        name=slot,
        key=f"{slot} parameter",
        options=[*names, _FIELD],
        format_func=lambda name: words.get(name) or PARAMETERS[name].label,
        help=_explained(names),
    )
    if name == NOTHING:
        return None
    # Two choices on one page need labels that tell them apart, when spoken and in the report.
    labels = _SECOND_LABELS if NOTHING in names else _LABELS
    axis: Axis = name
    if name == _FIELD:
        owner = page_control(st.selectbox, labels["of"], key=f"{slot} of", options=scenario.names)
        fields = [f for f in NUMBER_FIELDS if value_of(scenario, (owner, f)) is not None]
        name = page_control(
            st.selectbox, labels["field"], key=f"{slot} field", options=fields, format_func=heading
        )
        axis = owner, name
    with st.container(horizontal=True, width="content", wrap=False):
        ends = [
            page_control(
                st.number_input,
                labels[word],
                key=f"{slot} {axis_name(axis)} {word}",
                value=float(value),
                **_END,
            )
            for word, value in zip(("from", "to"), _usual_span(scenario, axis), strict=True)
        ]
    title = PARAMETERS[name].label if isinstance(axis, str) else heading(name)
    return ParameterRange(axis, title, (min(ends), max(ends)))


def warn_of_invalid_points(swept: pd.DataFrame) -> None:
    """Say why some points of a sweep have no result, if any have none."""
    if len(problems := swept["problem"].loc[lambda problem: problem != ""]):
        st.warning(f"{format_count(len(problems), 'point')} left out. {literal(problems.iloc[0])}")


def _explained(names: Sequence[str]) -> str:
    return "\n\n".join(
        f"**{PARAMETERS[name].label}.** {_ABOUT.get(name) or glossary.tip(name)}"
        for name in names
        if name in _ABOUT or name in glossary.TERMS
    )


def _usual_span(scenario: Scenario, axis: Axis) -> list[float]:
    name, now = axis if isinstance(axis, str) else axis[1], value_of(scenario, axis)
    if name == "probes":
        return [1, max(2, len(scenario.components))]
    if name == "components" and not is_quick(scenario):
        return [2, 12]
    if name == "max_samples":
        return [max(now // 4, 1), 4 * now]
    if name in _SPANS:
        return list(_SPANS[name])
    if name == "ratio":
        origin, ends = 1.0, (now**0.5, now**2)
    elif name in ("theta0", "theta1"):
        origin = value_of(scenario, (axis[0], "theta1" if name == "theta0" else "theta0"))
        ends = ((now + origin) / 2, 2 * now - origin)
    else:
        origin, ends = 0.0, (now / 4, now * 4 or 1)

    def possible(end: float) -> float:
        """Move an end towards the present value until the scenario is valid there."""
        for share in (1, 0.5, 0.25, 0.1, 0.03, 0, -0.03):
            # The distance from the origin sets the test's length, so it is what keeps two digits.
            distance = float(f"{now + share * (end - now) - origin:.2g}")
            with suppress(InputError):
                with_value(scenario, axis, value := float(f"{origin + distance:.10g}"))
                return value
        return now

    return sorted(map(possible, ends))
