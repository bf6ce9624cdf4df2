"""The parts of Live run: the two runs, the player, and how often each order wins."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import simulate, trace
from anomaly_core.analysis import Plan, runs_for_work
from anomaly_core.common import Estimate, Method, format_estimate, format_number, format_percent
from anomaly_core.model import PRESETS
from anomaly_core.search import Run, Simulation
from anomaly_lab.components import presenter
from anomaly_lab.components.player.playback_data import Lane, among_many, playback
from anomaly_lab.compute.dispatch import cached_for_user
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
    """Trace one policy's run for the page's seed."""
    heavy = not runs_for_work(page.plan(), [policy], _HEAVY_WORK)
    options: dict[str, Any] = {"seed": page.seed, "policy": policy, "heavy": heavy}
    return cached_for_user(f"lane {lane}", trace, page.scenario, **options)


def outcome(page: Page, ours: Lane, theirs: Lane) -> str:
    """Write the heading that reveals which order wins this run."""
    if not ours.run.decisions()["abnormal"].any():
        return "Nothing is abnormal in this run"
    costs, units = (ours.run.cost, theirs.run.cost), units_of(page.scenario)
    verb = "wins" if costs[0] < costs[1] else "loses" if costs[0] > costs[1] else "ties"
    amounts = " against ".join(units.cost(format_number(cost)) for cost in costs)
    return literal(f"The index order {verb} this run: {amounts}")


def player(page: Page, result: Plan, lanes: dict[str, Lane], revealed: bool) -> None:
    """Show the player at once. The comparison with many other runs follows when it is ready."""
    data = playback(list(lanes.values()), result.order, plan=result)
    data |= {"autoplay": True, "revealed": revealed, "presenting": presenter.active()}
    runs = _other_runs(result, list(lanes))

    def draw(simulation: Simulation | None) -> None:
        many = among_many(simulation, *lanes.values()) if simulation else None
        page.player(data | {"many": many})
        if not presenter.active():
            page.note(
                "Both orders search the same system and get the same readings. "
                f"{_about_this_run(page)} {_win_rates(page, many, runs)}"
            )

    simulation = None
    if runs:
        # The seed is fixed, so that each new run is placed among the same other runs.
        options: dict[str, Any] = {"runs": runs, "seed": 0, "policies": list(lanes)}
        page.code(f"print(lab.simulate(scenario, **{options}).table())")
        simulation = page.compute_later(
            "Simulating other runs",
            lambda ready: redraw(ready),
            simulate,
            page.scenario,
            keep_costs=True,
            **options,
        )
    redraw = page.redrawable(draw, simulation)
    if not (runs or _asked().value or presenter.active()):
        st.button("Compare with many other runs", on_click=_asked().set, args=(True,))


def _other_runs(result: Plan, policies: list[str]) -> int:
    """Return how many other runs to simulate. Long searches are simulated only on request."""
    runs = runs_within(result, policies, _RUNS, _UNASKED_WORK)
    if runs >= _FEWEST_RUNS:
        return runs
    return runs_within(result, policies, _RUNS) if _asked().value else 0


def _about_this_run(page: Page) -> str:
    name = preset_names().get(page.scenario)
    if name is not None and PRESETS[name].seed == page.seed:
        return "This run is a **chosen example**. New runs are drawn at random."
    drawn = f"This run was drawn at random, with seed {page.seed}."
    if page.scenario.model == "exclusive":
        return f"{drawn} Exactly one component is abnormal."
    return f"{drawn} It can happen that no component is abnormal."


def _win_rates(page: Page, many: dict[str, Any] | None, runs: int) -> str:
    """Say how often each order wins over many simulated runs."""
    luck = "One run is partly luck."
    if many is None:
        if runs:
            return f"{luck} Simulating {runs:,} other runs…"
        if _asked().value:
            return f"{luck} These searches are too long to simulate many of them."
        return f"{luck} These searches are long, so simulating many of them takes a few seconds."
    wins, ties, losses = (format_percent(many[name], 0) for name in ("wins", "ties", "losses"))
    mean = format_estimate(Estimate(abs(many["mean"]), Method.SIMULATION, many["error"]))
    amount = literal(units_of(page.scenario).cost(mean))
    return (
        f"{luck} Of {many['runs']:,} other simulated runs, the index order wins {wins}, ties "
        f"{ties} and loses {losses}. On average it costs {amount} "
        f"{'less' if many['mean'] >= 0 else 'more'} per run."
    )


def records(page: Page, ours: Run, theirs: Run, rival: str) -> None:
    """Offer the tables of both runs' verdicts and readings."""
    with lazy("Tables of the verdicts and readings", name="verdicts-and-observations") as panel:
        if panel.open:
            decisions = ours.decisions()
            decisions["rival_stopping_time"] = theirs.decisions()["stopping_time"]
            page.table(decisions, "Verdicts", {"abnormal": "Truly abnormal"})
            events = [ours.events().assign(policy="index"), theirs.events().assign(policy=rival)]
            page.table(pd.concat(events, ignore_index=True), "Readings")


def _asked() -> Linked:
    return Linked("many", False)
