"""Turning runs into the data that the player draws."""

import base64
import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.analysis import Plan
from anomaly_core.common import Array
from anomaly_core.reading import Log
from anomaly_core.search import Run, Simulation, Track, tracks_of
from anomaly_lab.charts import base
from anomaly_lab.formatting import Units, units_of

_MOST_POINTS = 30_000  # of one lane's trajectories; longer runs are thinned evenly
_MOST_BELIEFS = 400_000  # components × moments
_BARS = 24


class Lane(NamedTuple):
    """One policy's run, with the name and the colour in which the player shows it."""

    label: str
    colour: str
    run: Run


def playback(
    lanes: Sequence[Lane],
    order: Sequence[str],
    first_row: int = 0,
    *,
    means: Mapping[str, tuple[float, float]] | None = None,
    plan: Plan | None = None,
    log: Log | None = None,
    labels: pd.DataFrame | None = None,
) -> dict[str, Any]:
    """Build the player's data. The caller may add `autoplay`, `revealed`, `presenting` and `many`.

    Parameters
    ----------
    lanes
        The runs to show side by side.
    order
        The order of the components' tiles.
    first_row
        If set, time is counted in the rows of a log, starting from this one.
    means
        Each component's normal and abnormal mean, which its readings are drawn against.
    plan
        Supplies the means, the units and the indices, for a simulated run.
    log, labels
        The log's times and its known anomalies, for a recorded run.
    """
    duration = max(1, *(lane.run.duration for lane in lanes))
    rates = {track.name: track.cost for track in tracks_of(lanes[0].run)}
    units = Units(step="row") if first_row else Units()
    data: dict[str, Any] = {}
    if plan:
        units = units_of(plan.scenario)
        means = {c.name: (c.theta0, c.theta1) for c in plan.scenario.components}
        data |= _reasons(plan, order)
    if means:
        data["means"] = [means.get(name) for name in order]
    rows = slice(first_row - 1, first_row - 1 + duration)
    if log and log.times is not None:
        data["times"] = log.times[rows].astype(str).fillna("").tolist()
    if labels is not None:
        marks = labels.iloc[rows].reindex(columns=order, fill_value=False).to_numpy().T
        data["labelled"] = [_stretches(np.flatnonzero(marked) + 1) for marked in marks]
    data |= {
        "names": list(order),
        "rates": [rates[name] for name in order],
        "duration": duration,
        "firstRow": first_row,
        "stopsWhenFound": lanes[0].run.stops_when_found,
        "units": {"cost": units.cost("{}"), "step": units.step, "steps": units.steps},
        "colours": {"normal": base.NORMAL, "abnormal": base.ABNORMAL, "labelled": base.VIOLET},
        "lanes": [_lane(lane, order) for lane in lanes],
    }
    # The player keeps its place for as long as this stays the same.
    return data | {"id": hashlib.sha256(json.dumps(data).encode()).hexdigest()}


def among_many(simulation: Simulation, ours: Lane, theirs: Lane) -> dict[str, Any]:
    """Describe where the lanes' run falls among those of a simulation that kept its costs."""
    assert simulation.costs is not None
    rival, (our_costs, their_costs) = simulation.table().iloc[1], simulation.costs.to_numpy().T
    savings, saving = their_costs - our_costs, theirs.run.cost - ours.run.cost
    wins, ties = float(rival["first_wins"]), float(rival["ties"])
    losses = max(0.0, round(1 - wins - ties, 12))
    untied = savings[~np.isclose(their_costs, our_costs, rtol=1e-12, atol=0)]
    untied = untied.clip(*np.quantile(savings, [0.005, 0.995]))  # strays join the outer bars
    width = np.ptp(np.append(untied, 0)) / _BARS or 1
    bars = np.floor(untied / width).astype(int)  # zero is an edge, so no bar mixes the outcomes
    first = int(bars.min(initial=0))
    return {
        "runs": simulation.runs,
        **{"wins": wins, "ties": ties, "losses": losses},
        **{"saving": saving, "mean": float(rival["excess"]), "error": float(rival["excess_error"])},
        "below": float(np.mean(savings < saving)),
        **{"first": first, "width": float(width)},
        "shares": (np.bincount(bars - first, minlength=1) / simulation.runs).tolist(),
    }


def _reasons(plan: Plan, order: Sequence[str]) -> dict[str, Any]:
    """Return each component's index, and the three factors of the highest index."""
    table, place = plan.table(), {name: k for k, name in enumerate(plan.scenario.names)}
    indices, k = table["index"].tolist(), place[order[0]]
    first = {"prior": table["prior"].iat[k], "length": table["index_samples"].iat[k]}
    return {"indices": [indices[place[name]] for name in order], "first": first}


def _lane(lane: Lane, order: Sequence[str]) -> dict[str, Any]:
    run = lane.run
    tracks = {track.name: track for track in tracks_of(run)}
    stride = 1 + sum(len(track.times) for track in tracks_of(run)) // _MOST_POINTS
    moments = _thinned(run.duration + 1, 1 + run.duration * len(order) // _MOST_BELIEFS)
    beliefs = np.round(10_000 * run.beliefs(moments)[list(order)].to_numpy()).astype("<u2")
    return {
        "label": lane.label,
        "colour": lane.colour,
        "cost": run.cost,
        "tracks": [_track(tracks[name], stride, run) for name in order],
        "moments": moments.tolist(),
        "beliefs": base64.b64encode(beliefs.tobytes()).decode(),
    }


def _track(track: Track, stride: int, run: Run) -> dict[str, Any]:
    kept = _thinned(len(track.times), stride)
    return {
        "abnormal": track.abnormal,
        "verdict": track.verdict,
        "wrong": track.wrong and track.verdict != "undecided",
        "finish": track.finish,
        "paidUntil": run.duration if run.stops_when_found else track.finish,
        "count": len(track.times),
        "visits": _stretches(track.times),
        "times": track.times[kept].tolist(),
        "stride": stride,
        "readings": track.observations[kept].astype(float).tolist(),
        **{name: _rounded(values[kept]) for name, values in track.path._asdict().items()},
    }


def _stretches(steps: Array) -> list[list[int]]:
    """Return the start and the end of each unbroken stretch of steps."""
    parts = np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1) if len(steps) else []
    return [[int(part[0]) - 1, int(part[-1])] for part in parts]


def _thinned(count: int, stride: int) -> Array:
    """Return every `stride`th position, counted back from the last, and also the first."""
    if stride == 1:
        return np.arange(count)
    return np.union1d(np.arange(count - 1, -1, -stride), np.arange(min(count, 1)))


def _rounded(values: Array) -> list[float]:
    """Round the values, and send a constant as a single value."""
    rounded = np.where(np.isnan(values), 0, values.clip(-1e6, 1e6)).round(3).tolist()
    return rounded[:1] if len(set(rounded)) == 1 else rounded
