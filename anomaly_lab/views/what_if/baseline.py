"""The scenario against one that was pinned earlier."""

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, plan, rank_changes
from anomaly_core.analysis import Plan, compare_scenarios
from anomaly_core.common import format_count, format_estimate, format_number, format_percent
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.layout.widgets import headline_row
from anomaly_lab.markup import literal
from anomaly_lab.state import url
from anomaly_lab.state.view import Codec, Linked
from anomaly_lab.views.what_if.input_differences import show_differences
from anomaly_lab.views.what_if.order_charts import rank_moves


def draw(page: Page) -> None:
    pin = Linked("pin", None, codec=Codec(url.pack, _unpack))
    pinned = pin.value
    headline, controls = headline_row(0.44)
    with controls:
        st.button(
            "Pin this scenario",
            on_click=pin.set,
            args=(page.scenario,),
            disabled=pinned == page.scenario,
            type="secondary" if pinned else "primary",
            icon=":material/push_pin:",
        )
        if pinned and pinned != page.scenario:
            st.button("Back to the baseline", on_click=page.state.load, args=(pinned,))
        if pinned:
            st.button("Unpin", on_click=pin.set, args=(None,), type="tertiary")
    if pinned is None:
        with headline:
            page.heading("Pin a baseline, then change anything")
        page.say("This tab will show how the cost moved, and who moved in the order.")
        return

    before, after = cached_with_progress("Working out the baseline", plan, pinned), page.plan()
    moves = rank_changes(before, after)
    with headline:
        if pinned == page.scenario:
            page.heading("This is the baseline: now change something in the sidebar")
        else:
            change = _change(before.expected_cost, after.expected_cost) or ""
            verb = {"+": "rises by ", "-": "falls by ", "": "is the same"}[change[:1]]
            page.heading(f"The cost {verb}{change[1:]}; {_moved(moves)}")
    page.metrics(*_metrics(before, after))
    if moves["moved_up"].notna().any():
        page.chart(rank_moves(moves), "Who moved in the order")
    if pinned != page.scenario:
        show_differences(page, compare_scenarios({"Baseline": before, "Now": after}).inputs)
    with lazy("Ranks") as panel:
        if panel.open:
            page.table(moves, "Ranks")
    page.code(
        f"before, after = lab.plan({scenario_code(pinned)}), lab.plan(scenario)\n"
        "print(before.expected_cost, after.expected_cost, lab.rank_changes(before, after))"
    )


def _unpack(text: str) -> Scenario:
    return cached_for_user("pin", url.unpack, text)


def _moved(moves: pd.DataFrame) -> str:
    counts = {"added": moves["rank_before"].isna().sum(), "gone": moves["rank_after"].isna().sum()}
    others = "".join(f", {count:,} {word}" for word, count in counts.items() if count)
    moved = (moves["moved_up"] != 0).sum()
    return (
        f"{format_count(moved, 'component')} changed rank" if moved else "the order stays"
    ) + others


def _metrics(before: Plan, after: Plan) -> list[Metric]:
    units = units_of(after.scenario)
    figures = {
        units.cost_title("Cost in index order"): (before.cost(), after.cost()),
        units.cost_title("Cost in random order"): (before.cost("random"), after.cost("random")),
        f"{units.steps.capitalize()} to the last verdict": (before.total_time, after.total_time),
    }
    metrics = [
        Metric(
            literal(label),
            format_estimate(new),
            f"{new.method}, from {format_estimate(old)}"
            + f" ({old.method})" * (old.method != new.method),
            _change(old.value, new.value),
        )
        for label, (old, new) in figures.items()
    ]
    return [
        *metrics,
        Metric("Saving", format_percent(after.saving), f"from {format_percent(before.saving)}"),
    ]


def _change(old: float, new: float) -> str | None:
    if abs(new - old) <= 1e-9 * old:
        return None
    return ("+" if new > old else "-") + (
        format_percent(abs(new / old - 1)) if old else format_number(new)
    )
