"""The runs behind Live run, where they came from, and how much of the outcome is luck."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import simulate, trace
from anomaly_core.analysis import runs_for_work
from anomaly_core.common import Estimate, Method, format_estimate, format_number, format_percent
from anomaly_core.model import PRESETS
from anomaly_core.search import Run
from anomaly_lab.components.player.playback_data import Lane, among_many
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.compute.time_budgets import runs_within
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state.session import preset_names
from anomaly_lab.state.view import Linked

_RUNS, _FEWEST_RUNS = 1_000, 100
_UNASKED_WORK = 1e6  # in observations: too little to hold up a slider
_HEAVY_WORK = 2.5e7  # about half a second


def one_run(page: Page, policy: str, lane: int) -> Run:
    heavy = not runs_for_work(page.plan(), [policy], _HEAVY_WORK)
    options: dict[str, Any] = {"seed": page.seed, "policy": policy, "heavy": heavy}
    return cached_for_user(f"lane {lane}", trace, page.scenario, **options)


def outcome(page: Page, ours: Lane, theirs: Lane) -> str:
    if not ours.run.decisions()["abnormal"].any():
        return "Nothing is abnormal in this run"
    costs, units = (ours.run.cost, theirs.run.cost), units_of(page.scenario)
    verb = "wins" if costs[0] < costs[1] else "loses" if costs[0] > costs[1] else "ties"
    return literal(
        f"The index {verb} this run, {' to '.join(units.cost(format_number(c)) for c in costs)}"
    )


def seed_note(page: Page) -> str:
    name = preset_names().get(page.scenario)
    chosen = name is not None and PRESETS[name].seed == page.seed
    return "Two orders search the same system, and get the same readings. " + (
        "This run is a **chosen example**, with something to find. New runs are left to chance."
        if chosen
        else f"This run is as seed {page.seed} drew it, and may have nothing to find."
    )


def many_runs(page: Page, policies: list[str], lanes: list[Lane]) -> dict[str, Any] | None:
    """The seed is fixed, so that each new run lands in the same picture."""
    runs = runs_within(page.plan(), policies, _RUNS, _UNASKED_WORK)
    if runs < _FEWEST_RUNS:
        runs = runs_within(page.plan(), policies, _RUNS) if _asked().value else 0
    if not runs:
        return None
    options = {"runs": runs, "seed": 0, "policies": policies}
    page.code(f"print(lab.simulate(scenario, **{options}).table())")
    simulation = cached_with_progress(
        "Simulating other runs", simulate, page.scenario, keep_costs=True, **options
    )
    return among_many(simulation, *lanes)


def win_rates(page: Page, many: dict[str, Any] | None) -> None:
    """Nothing here tells how this run ends."""
    if many:
        wins, ties, losses = (format_percent(many[name], 0) for name in ("wins", "ties", "losses"))
        verb = "saves" if many["mean"] >= 0 else "loses"
        mean = format_estimate(Estimate(abs(many["mean"]), Method.SIMULATION, many["error"]))
        page.note(
            f"One run is luck. Of {many['runs']:,} other simulated runs, the index order wins "
            f"{wins}, ties {ties} and loses {losses}. On average it {verb} "
            f"{literal(units_of(page.scenario).cost(mean))} a run."
        )
    elif (asked := _asked()).value:
        page.note("One run is luck, but these searches are too long to simulate many of them.")
    else:
        page.note("One run is luck. These searches are long, so many of them take a few seconds.")
        st.button("Place this run among many", on_click=asked.set, args=(True,))


def records(page: Page, ours: Run, theirs: Run, rival: str) -> None:
    with lazy("Verdicts and observations") as panel:
        if panel.open:
            decisions = ours.decisions()
            decisions["rival_stopping_time"] = theirs.decisions()["stopping_time"]
            page.table(decisions, "Verdicts", {"abnormal": "Truly abnormal"})
            events = [ours.events().assign(policy="index"), theirs.events().assign(policy=rival)]
            page.table(pd.concat(events, ignore_index=True), "Observations")


def _asked() -> Linked:
    return Linked("many", False)
