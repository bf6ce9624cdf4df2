"""The present scenario compared with a baseline that the user pinned earlier."""

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, plan, rank_changes
from anomaly_core.analysis import Plan, compare_scenarios
from anomaly_core.common import (
    format_count,
    format_estimate,
    format_method,
    format_number,
    format_percent,
)
from anomaly_core.model import has_prices
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.layout.widgets import headline_row
from anomaly_lab.markup import literal
from anomaly_lab.state import url
from anomaly_lab.state.view import Codec, Linked
from anomaly_lab.views.what_if.input_differences import show_differences
from anomaly_lab.views.what_if.rank_chart import rank_paths
from anomaly_lab.views.what_if.tables import table_panel


def draw(page: Page) -> None:
    """Show how the costs and the order differ from those of the pinned scenario."""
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
        page.say("You will see how the cost changes, and which components move in the order.")
        return

    before, after = cached_with_progress("Working out the baseline", plan, pinned), page.plan()
    moves = rank_changes(before, after)
    with headline:
        if pinned == page.scenario:
            page.heading("This is the baseline: now change something in the sidebar")
        else:
            page.heading(f"{_cost_in_words(before, after)}; {_moved(moves)}")
    page.metrics(*_metrics(before, after))
    comparison = compare_scenarios({"Baseline": before, "Now": after})
    if moves["moved_up"].notna().any():
        page.chart(rank_paths(comparison.ranks), "Each component's place in the two orders")
    if pinned != page.scenario:
        show_differences(page, comparison.inputs, "Changes from the baseline")
    with table_panel(page, "Table of ranks", "ranks") as is_open:
        if is_open:
            page.table(moves, "Ranks")
    page.code(
        f"before, after = lab.plan({scenario_code(pinned)}), lab.plan(scenario)\n"
        "print(before.expected_cost, after.expected_cost, lab.rank_changes(before, after))"
    )


def _unpack(text: str) -> Scenario:
    return cached_for_user("pin", url.unpack, text)


def _are_priced(before: Plan, after: Plan) -> bool:
    return has_prices(before.scenario) and has_prices(after.scenario)


def _cost_in_words(before: Plan, after: Plan) -> str:
    if _are_priced(before, after):
        subject, change = "The total cost", _change(before.total_cost, after.total_cost)
    else:
        subject, change = "The cost", _change(before.expected_cost, after.expected_cost)
    if change is None:
        return f"{subject} is the same"
    return f"{subject} {'rises' if change[0] == '+' else 'falls'} by {change[1:]}"


def _moved(moves: pd.DataFrame) -> str:
    counts = {
        "added": moves["rank_before"].isna().sum(),
        "removed": moves["rank_after"].isna().sum(),
    }
    others = "".join(f", {count:,} {word}" for word, count in counts.items() if count)
    moved = (moves["moved_up"] != 0).sum()
    return (
        f"{format_count(moved, 'component')} changed rank" if moved else "the order stays"
    ) + others


def _metrics(before: Plan, after: Plan) -> list[Metric]:
    units = units_of(after.scenario)
    costs = {"Expected cost": (before.cost(), after.cost())}
    if _are_priced(before, after):
        costs["Total cost"] = before.total_cost_of("index"), after.total_cost_of("index")
    else:
        costs["Cost in random order"] = before.cost("random"), after.cost("random")
    pairs = {units.cost_title(label): pair for label, pair in costs.items()}
    pairs[f"{units.steps.capitalize()} to the last verdict"] = before.total_time, after.total_time
    metrics = []
    for label, (old, new) in pairs.items():
        note = f"{new.method}, from {format_estimate(old)}"
        if old.method != new.method:
            note += f" {format_method(old.method)}"
        change = _change(old.value, new.value)
        metrics.append(Metric(literal(label), format_estimate(new), note, change))
    return [
        *metrics,
        Metric(
            "Saving over a random order",
            format_percent(after.saving),
            f"from {format_percent(before.saving)}",
        ),
    ]


def _change(old: float, new: float) -> str | None:
    if abs(new - old) <= 1e-9 * old:
        return None
    return ("+" if new > old else "-") + (
        format_percent(abs(new / old - 1)) if old else format_number(new)
    )
