"""Two to four scenarios side by side. They are kept in the address, so a link is enough."""

from functools import partial

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, plan
from anomaly_core.analysis import compare_scenarios
from anomaly_core.common import format_count, format_percent, format_to_margin
from anomaly_core.model import has_prices
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state import url
from anomaly_lab.state.view import Codec, Linked, like
from anomaly_lab.state.widget_sync import synced_widget
from anomaly_lab.views.what_if.input_differences import show_differences
from anomaly_lab.views.what_if.rank_chart import rank_paths
from anomaly_lab.views.what_if.saved.library import Library
from anomaly_lab.views.what_if.tables import table_panel

_MOST = 4
_NOW, _NOW_LABEL = "", "The present scenario"  # no saved scenario has an empty name

_Chosen = dict[str, Scenario | None]  # None for the scenario in the sidebar


def chosen() -> Linked:
    """Return the scenarios that are being compared, by name."""
    codec = Codec(_pack, partial(cached_for_user, "compared", _unpack))
    return Linked("compare", {}, codec=codec, valid=lambda scenarios: len(scenarios) <= _MOST)


def draw(library: Library, page: Page) -> None:
    """Draw the choice of scenarios, and their results, orders and inputs side by side."""
    linked = library.compared
    saved = {name: entry.scenario for name, entry in reversed(library.saved.items())}
    known: _Chosen = {_NOW: None, **saved, **linked.value}
    top = st.container()
    synced_widget(
        st.multiselect,
        "Scenarios to compare (two to four; the first is the baseline)",
        list(linked.value),
        lambda names: linked.set({name: known[name] for name in names if name in known}),
        key="compare",
        options=list(known),
        format_func=lambda name: name or _NOW_LABEL,
        max_selections=_MOST,
        placeholder="Choose scenarios",
    )
    if len(linked.value) < 2:
        with top:
            page.heading("Save scenarios, and compare them side by side")
        page.say("You will see which inputs differ, how the order changes, and what that costs.")
        return

    scenarios = {
        f"{place}. {name or _NOW_LABEL}": scenario or page.scenario
        for place, (name, scenario) in enumerate(linked.value.items(), 1)
    }
    plans = {
        title: cached_with_progress(f"Working out scenario {place}", plan, scenario)
        for place, (title, scenario) in enumerate(scenarios.items(), 1)
    }
    inputs, ranks, results = compare_scenarios(plans)
    titles = {title: title for title in scenarios}  # headed as the user wrote them
    with top:
        page.heading(_headline(results, scenarios))
    page.table(_result_table(results, scenarios), "Results side by side", titles)

    moved = int((ranks.nunique(axis=1) > 1).sum())
    page.say(f"**{format_count(moved, 'component') if moved else 'No component'} changed rank.**")
    page.chart(rank_paths(ranks), "Each component's place in each order")
    show_differences(page, inputs, "Inputs that differ")
    with table_panel(page, "Table of ranks", "ranks-side-by-side") as is_open:
        if is_open:
            page.table(ranks.reset_index(), "Ranks side by side", titles)
    listed = "".join(f"{t!r}: lab.plan({scenario_code(s)}),\n" for t, s in scenarios.items())
    page.code(
        f"plans = {{\n{listed}}}\n"
        "first = next(iter(plans.values())).expected_cost\n"
        "for title, plan in plans.items():\n"
        "    print(title, plan.order, plan.cost(), plan.total_time)\n"
        '    print(f"change in cost: {plan.expected_cost / first - 1:.6f}" if first else "")'
    )


def _are_priced(scenarios: dict[str, Scenario]) -> bool:
    return all(map(has_prices, scenarios.values()))


def _headline(results: pd.DataFrame, scenarios: dict[str, Scenario]) -> str:
    if len({units_of(scenario).money for scenario in scenarios.values()}) > 1:
        return "These scenarios count their costs in different units"
    column = "total_cost" if _are_priced(scenarios) else "expected_cost"
    costs = results[column].sort_values(kind="stable")
    if costs.iloc[-1] - costs.iloc[0] <= 1e-9 * costs.iloc[-1]:
        return "These scenarios cost the same"
    least, most = (literal(costs.index[end].partition(" ")[2]) for end in (0, -1))
    share = format_percent(1 - costs.iloc[0] / costs.iloc[-1])
    return (
        f"“{least}” costs {share} less{' in total' if column == 'total_cost' else ''} than “{most}”"
    )


def _result_table(results: pd.DataFrame, scenarios: dict[str, Scenario]) -> pd.DataFrame:
    first, columns = units_of(next(iter(scenarios.values()))), {}
    for place, (title, row) in enumerate(results.iterrows()):
        units, method = units_of(scenarios[title]), row["method"]
        same_money = place > 0 and units.money == first.money
        same_time = place > 0 and units.step == first.step
        columns[title] = {
            "Expected cost": units.cost(_with_margin(row["expected_cost"], row["cost_margin"])),
            "Change in cost": _change(row["cost_change"], same_money),
        }
        if _are_priced(scenarios):
            columns[title] |= {
                "Total cost": units.cost(_with_margin(row["total_cost"], row["total_margin"])),
                "Change in total cost": _change(row["total_change"], same_money),
            }
        columns[title] |= {
            "Time to the last verdict": f"{_with_margin(row['total_time'], row['time_margin'])} "
            + units.steps,
            "Change in time": _change(row["time_change"], same_time),
            "Worst false-alarm rate": format_percent(row["worst_false_alarm"]),
            "Worst miss rate": format_percent(row["worst_miss"]),
            "Method": method,
        }
    return pd.DataFrame(columns).reset_index(names="result")


def _with_margin(value: float, margin: float) -> str:
    return format_to_margin(value, margin) + (
        f" ± {format_to_margin(margin, margin)}" if margin else ""
    )


def _change(share: float, is_comparable: bool) -> str:
    if not is_comparable:
        return "–"
    return f"+{format_percent(share)}" if share > 1e-11 else format_percent(share)


def _pack(scenarios: _Chosen) -> str:
    return like({}).write({name: s and url.pack(s) for name, s in scenarios.items()})


def _unpack(text: str) -> _Chosen:
    texts = like({}).read(text)
    return {name: url.unpack(str(token)) if name else None for name, token in texts.items()}
