"""The parts of Overview."""

from dataclasses import replace
from functools import partial
from typing import Any

from anomaly_core import Scenario
from anomaly_core.analysis import Plan
from anomaly_core.common import format_count, format_estimate, format_number, shorten
from anomaly_core.model import PRESETS, is_shop
from anomaly_lab.components import board, presenter
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.formatting import units_of
from anomaly_lab.layout import sidebar
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Exhibit, Page
from anomaly_lab.markup import literal
from anomaly_lab.state.session import Session, preset_names
from anomaly_lab.views.overview.board_content import content


def answer(result: Plan) -> str:
    if result.scenario.probes >= len(result.order) > 1:
        return "Test them all at once: each has a probe, so the order does not matter"
    first, step = shorten(result.order[0], 40), units_of(result.scenario).step
    # "Test search first" reads as an instruction to search.
    who = (
        f"the **{literal(first)}** service" if is_shop(result.scenario) else f"**{literal(first)}**"
    )
    return f"Test {who} first: it has the most at stake per {literal(step)} of testing"


def description(scenario: Scenario) -> str:
    advice = "So start where a fault is **likely**, **costly** and **quick to check**, all three."
    if is_shop(scenario) and scenario.probes == 1 and scenario.model == "independent":
        return (
            f"{PRESETS['shop'].description} A fault goes on costing until its test ends. {advice}"
        )
    if scenario.probes >= len(scenario.components):
        return "Nobody waits here. The order matters once there are more components than probes."
    if name := preset_names().get(scenario):
        setting = PRESETS[name].description
    else:
        how_many = "exactly one has" if scenario.model == "exclusive" else "any may have"
        setting = f"Of {format_count(len(scenario.components), 'component')}, {how_many} a fault."
    return (
        f"{setting} A fault goes on costing until its test ends, but the readings are noisy, and "
        f"only {'one test' if scenario.probes == 1 else f'{scenario.probes} tests'} can run at a "
        f"time. {advice}"
    )


def exhibit(page: Page, result: Plan) -> None:
    picked = sidebar.picked(page.scenario).value
    data = cached_for_user("board", content, result, picked, presenter.active())
    board.show(data, partial(act, page.state))
    page.exhibits.append(Exhibit("board", data))


def act(state: Session, action: dict[str, Any]) -> None:
    """The board may be a moment behind the scenario, and name a component that has gone."""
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


def method_note(page: Page, result: Plan) -> None:
    scenario, time = page.scenario, result.total_time
    steps = literal(units_of(scenario).steps)
    notes = [
        "A test is quick when abnormal readings (θ¹) stand out from the noise in normal ones (θ⁰), "
        "and when more wrong verdicts (α, β) are allowed.",
        f"The last verdict comes after {format_estimate(time)} {steps} on average ({time.method}).",
    ]
    if scenario.sample_sizes == "wald":
        notes.append(f"The test lengths are those of {_formula(scenario)}; the costs are true.")
    elif len(scenario.components) > scenario.probes > 1:
        notes.append("With several probes the index order is a good rule, but not always the best.")
    elif scenario.probes == 1:
        notes.append("With one test at a time, no fixed order costs less than the index order.")
    page.note(" ".join(notes))


def results_table(page: Page, result: Plan) -> None:
    formula, units = _formula(page.scenario), units_of(page.scenario)
    with lazy(f"Every figure, beside {formula}", key="figures") as panel:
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
