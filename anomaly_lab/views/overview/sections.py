"""The parts of Overview."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from anomaly_core import Scenario
from anomaly_core.analysis import Plan
from anomaly_core.common import (
    format_count,
    format_estimate,
    format_number,
    format_percent,
    shorten,
)
from anomaly_core.model import PRESETS, has_prices, is_shop
from anomaly_lab import glossary
from anomaly_lab.components import board, presenter
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.formatting import units_of
from anomaly_lab.layout import sidebar
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.navigation import page_link
from anomaly_lab.layout.page import Exhibit, Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.state.session import Session, preset_names
from anomaly_lab.views.overview.board_content import board_content


def answer(result: Plan) -> str:
    """Write the heading, which names the component to test first."""
    if result.scenario.probes >= len(result.order) > 1:
        return "Test them all at once: each has a probe, so the order does not matter"
    first, step = shorten(result.order[0], 40), units_of(result.scenario).step
    # "Test search first" reads as an instruction to search.
    who = (
        f"the **{literal(first)}** service" if is_shop(result.scenario) else f"**{literal(first)}**"
    )
    return f"Test {who} first: it has the most at stake per {literal(step)} of testing"


def description(scenario: Scenario) -> str:
    """Describe the problem, and the idea of the index."""
    advice = (
        "So start with one that is **likely** to be abnormal, **costly** and **quick to test**."
    )
    if is_shop(scenario) and scenario.probes == 1 and scenario.model == "independent":
        story = PRESETS["shop"].description
        return f"{story} An abnormal service keeps costing until its test ends. {advice}"
    if scenario.probes >= len(scenario.components):
        return "Nobody waits here. The order matters once there are more components than probes."
    if name := preset_names().get(scenario):
        setting = PRESETS[name].description
    else:
        how_many = "exactly one is" if scenario.model == "exclusive" else "any may be"
        setting = f"Of {format_count(len(scenario.components), 'component')}, {how_many} abnormal."
    tests = "one test" if scenario.probes == 1 else f"{scenario.probes} tests"
    return (
        f"{setting} An abnormal component keeps costing until its test ends, and only {tests} can "
        f"run at a time. {advice}"
    )


def exhibit(page: Page, result: Plan) -> None:
    """Show the board."""
    picked = sidebar.picked(page.scenario).value
    data = cached_for_user("board", board_content, result, picked, presenter.active())
    board.show(data, partial(act, page.state))
    page.exhibits.append(Exhibit("board", data))


def act(state: Session, action: dict[str, Any]) -> None:
    """Apply an action from the board, which may name a component that has just been removed."""
    names = state.scenario.names
    if "pick" in action:
        sidebar.picked(state.scenario).set(action["pick"] if action["pick"] in names else "")
    elif "order" in action:
        order = [
            n for n in dict.fromkeys([*action["order"], *state.scenario.own_order]) if n in names
        ]
        state.adjust("own order", lambda scenario: replace(scenario, own_order=order))
    else:
        parameter = "costs" if action["field"] == "cost" else "prior"
        sidebar.move(state, parameter, action["name"], action["value"])


def totals(page: Page, result: Plan) -> None:
    """Show the search's time, its chance of a wrong verdict and, with prices, its total cost."""
    units, time, error = units_of(page.scenario), result.total_time, result.error_probability_of()
    metrics = [
        Metric(
            "Time until the search ends",
            literal(f"{format_estimate(time)} {units.steps}"),
            str(time.method),
        ),
        Metric(glossary.label("error_probability"), format_percent(error.value), str(error.method)),
    ]
    if not has_prices(page.scenario):
        page.metrics(*metrics)
        return
    total = result.total_cost_of()
    amount = literal(units.cost(format_estimate(total)))
    page.metrics(*metrics, Metric(glossary.label("total_cost"), amount, str(total.method)))
    # One digit more than the total has, so that the parts add up to it by hand.
    decimals = min(9, max(0, 4 - math.floor(math.log10(total.value or 1))))
    parts = [
        f"{literal(units.cost(f'{part.cost:,.{decimals}f}'))} for {part.part.replace('_', ' ')}"
        for part in result.cost_parts().itertuples()
        if part.cost or part.part == "waiting"
    ]
    page.note(f"The total cost is {' + '.join(parts)}.")
    page_link("What if", "Find the design with the lowest total cost →", tab="design")


def method_note(page: Page, result: Plan) -> None:
    """Say what makes a test quick, and whether the index order is known to be the best."""
    scenario = page.scenario
    notes = [
        "A test is quick when abnormal readings (θ¹) stand out from the noise in normal ones (θ⁰), "
        "and when more wrong verdicts (α, β) are allowed."
    ]
    if scenario.sample_sizes == "wald":
        notes.append(f"The index uses test lengths from {_formula(scenario)}; the costs are true.")
    elif scenario.stop == "found":
        notes.append(
            "When the search stops at the culprit, the index order is not always the best."
        )
    elif len(scenario.components) > scenario.probes > 1:
        notes.append("With several probes the index order is a good rule, but not always the best.")
    elif scenario.probes == 1:
        notes.append("With one test at a time, no fixed order costs less than the index order.")
    page.note(" ".join(notes))


def results_table(page: Page, result: Plan) -> None:
    """Offer the table of every component's test."""
    formula, units = _formula(page.scenario), units_of(page.scenario)
    with lazy(f"All the numbers, compared with {formula}", key="figures") as panel:
        if not panel.open:
            return
        if result.textbook_cost is not None:
            claimed, true = (
                format_number(result.textbook_cost, 4),
                format_estimate(result.cost("wald")),
            )
            page.say(
                f"By {formula} the search would cost {literal(units.cost(claimed))}. The order "
                f"that it picks really costs {literal(units.cost(true))}."
            )
        table = result.table().sort_values("rank")
        page.table(
            table[["rank", *table.columns.drop(["rank", "prior", "cost", "index_samples"])]], "Plan"
        )


def _formula(scenario: Scenario) -> str:
    return "Wald's formula" if scenario.test == "sprt" else "the paper's asymptote"
