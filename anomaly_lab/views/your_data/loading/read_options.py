"""The controls that correct how a log is read, and those that count an event log."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from anomaly_core import InputError, ReadOptions
from anomaly_core.reading import Preview
from anomaly_lab.layout import uploads
from anomaly_lab.state.widget_sync import synced_widget

_STEPS = ["1s", "10s", "30s", "1min", "5min", "10min", "1h", "1d"]
_FORMAT = ("encoding", "separator", "decimal", "date_order", "year", "sheet", "layout", "repeats")
_MOST_CHOICES, _MOST_PICKED = 2000, 40


@dataclass(frozen=True)
class ReadOptionControls:
    """The controls that correct how a file is read.

    `change` receives the new values of some options. An empty value means "detect it".
    """

    seen: Preview
    options: Mapping[str, str]
    change: Callable[..., None]

    @property
    def is_about_events(self) -> bool:
        return bool(self.seen.step or self.options.keys() & {"count_every", "count_by"})

    def draw(self) -> None:
        lines = zip(self.seen.cells.index, self.seen.lines, strict=True)
        header = ",".join(str(line) for line, mark in lines if mark == "header")
        with st.container(horizontal=True):
            self._text("header_line", header or "Detect")
            self._text("skip_lines", "Such as 3,7-9")
            times = " and ".join(self._marked("time")) or "Detect"
            self._one("time_column", [*self._columns(), "none"], times)
            if not self.is_about_events:
                self._one("count_every", _STEPS, "Not events", accept_new_options=True, width=140)
        if "count_every" not in self.options:
            with st.container(horizontal=True):
                self._several("columns", "value", lambda text: self.change(columns=text))
                self._several(
                    "name_columns",
                    "name",
                    lambda text: self.change(name_columns=text, layout=None if text else "wide"),
                )
            self._totals()
        with st.container(horizontal=True):
            uploads.option_controls("log", _FORMAT, self.options, self.change, width=140)

    def draw_counting(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            step = self.seen.step
            self._one("count_every", _STEPS, step or "A step", accept_new_options=True, width=160)
            if "count_every" in self.options:
                self._several("count_by", "name", lambda text: self.change(count_by=text or "none"))
                self._several(
                    "columns",
                    "value",
                    self._measure,
                    placeholder="None: count the events",
                    width=296,
                )
                stop = dict.fromkeys(["count_every", "count_by", "columns", "repeats"], "")
                st.button("Stop counting", on_click=lambda: self.change(**stop))
            elif step:
                st.button(
                    f"Count the events every {step}",
                    type="primary",
                    on_click=lambda: self.change(count_every=step, layout="", name_columns=""),
                )

    def _measure(self, columns: str) -> None:
        """Take these columns' mean in each step, or count the events if there are none."""
        rule = self.options.get("repeats", "mean")
        self.change(columns=columns, repeats=rule if columns else "")

    def _totals(self) -> None:
        """Draw the list of running totals, which starts from those that were detected."""
        if (log := self.seen.log) is None:
            uploads.option_controls("log", ("totals", "not_totals"), self.options, self.change)
            return
        given = ReadOptions(**self.options)

        def apply(chosen: list[str]) -> None:
            added, removed = set(chosen) - set(log.totals), set(log.totals) - set(chosen)
            totals = {*given.listed("totals"), *added} - removed
            kept = {*given.listed("not_totals"), *removed} - added
            self.change(totals=_as_option(sorted(totals)), not_totals=_as_option(sorted(kept)))

        choices = list(dict.fromkeys([*log.totals, *log.values.columns[:_MOST_CHOICES]]))
        self._control(
            st.multiselect, "totals", list(log.totals), apply, options=choices, placeholder="None"
        )

    def _columns(self) -> list[str]:
        """Return the name by which an option refers to each column: its header, or else its
        position.
        """
        names = self.seen.columns[:_MOST_CHOICES]
        copies = Counter(names)
        return [name if copies[name] == 1 else f"column {i}" for i, name in enumerate(names, 1)]

    def _marked(self, role: str) -> list[str]:
        marked = zip(self._columns(), self.seen.roles, strict=False)
        return [name for name, own in marked if own == role]

    def _text(self, name: str, placeholder: str) -> None:
        uploads.option_controls(
            "log", [name], self.options, self.change, placeholder=placeholder, width=140
        )

    def _one(self, name: str, choices: list[str], placeholder: str, **look: Any) -> None:
        value = self.options.get(name)
        self._control(
            st.selectbox,
            name,
            value,
            lambda new: self.change(**{name: new}),
            options=list(dict.fromkeys([*choices, *filter(None, [value])])),
            index=None,
            placeholder=placeholder,
            **{"width": 296, **look},
        )

    def _several(self, name: str, role: str, apply: Callable[[str], object], **look: Any) -> None:
        """Draw a multiple choice of columns, which starts from those that were detected."""
        picked = self._marked(role)
        if len(picked) > _MOST_PICKED:
            picked = []
        if self.options.get(name, "none") != "none":
            try:
                picked = ReadOptions(**{name: self.options[name]}).listed(name)
            except InputError:
                picked = [self.options[name]]
        self._control(
            st.multiselect,
            name,
            list(dict.fromkeys(picked)),
            lambda new: apply(_as_option(new)),
            options=list(dict.fromkeys([*self._columns(), *picked])),
            **{"placeholder": "Detect" if name == "columns" else "None", "width": 608, **look},
        )

    def _control(self, widget: Callable[..., Any], name: str, *given: Any, **look: Any) -> None:
        about = uploads.OPTIONS[name]
        synced_widget(widget, about["label"], *given, key=f"log {name}", help=about["help"], **look)


def _as_option(names: list[str]) -> str:
    return str(ReadOptions(columns=names).columns) if names else ""
