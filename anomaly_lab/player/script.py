"""Runs turned into what the player draws."""

import base64
import hashlib
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.search import Run, Track, tracks_of
from anomaly_lab.charts import base

_MOST_POINTS = 30_000  # of one lane's trajectories; longer runs are thinned evenly
_MOST_BELIEFS = 600_000  # components × moments


class Lane(NamedTuple):
    label: str
    colour: str
    run: Run


def playback(lanes: Sequence[Lane], order: Sequence[str], first_row: int = 0) -> dict[str, Any]:
    """Rows follow `order` in every lane. With `first_row`, time is counted in rows of a log."""
    data = {
        "names": list(order),
        "duration": max(1, *(lane.run.duration for lane in lanes)),
        "firstRow": first_row,
        "colours": {"normal": base.NORMAL, "abnormal": base.ABNORMAL, "undecided": base.GREY},
        "lanes": [_lane(lane, order) for lane in lanes],
    }
    # The player keeps its place for as long as this stays the same.
    return data | {"id": hashlib.sha256(json.dumps(data).encode()).hexdigest()}


def _lane(lane: Lane, order: Sequence[str]) -> dict[str, Any]:
    run = lane.run
    tracks = {track.name: track for track in tracks_of(run)}
    stride = 1 + sum(len(track.times) for track in tracks_of(run)) // _MOST_POINTS
    moments = _thinned(run.duration + 1, 1 + run.duration * len(order) // _MOST_BELIEFS)
    beliefs = run.beliefs(moments)[list(order)].to_numpy()
    bends = np.unique([0, *(track.finish for track in tracks_of(run))])
    return {
        "label": lane.label,
        "colour": lane.colour,
        "tracks": [_track(tracks[name], stride) for name in order],
        "moments": moments.tolist(),
        "beliefs": base64.b64encode(np.round(200 * beliefs).astype(np.uint8).tobytes()).decode(),
        "costTimes": bends.tolist(),
        "costs": run.cost_so_far().to_numpy()[bends].tolist(),
    }


def _track(track: Track, stride: int) -> dict[str, Any]:
    kept, times = _thinned(len(track.times), stride), track.times
    visits = np.split(times, np.flatnonzero(np.diff(times) > 1) + 1) if len(times) else []
    return {
        "abnormal": track.abnormal,
        "verdict": track.verdict,
        "wrong": track.wrong,
        "visits": [[int(visit[0]) - 1, int(visit[-1])] for visit in visits],
        "times": times[kept].tolist(),
        "stride": stride,
        **{name: _rounded(values[kept]) for name, values in track.path._asdict().items()},
    }


def _thinned(count: int, stride: int) -> Array:
    """Positions at even steps, counted back from the last one, and the first."""
    return np.union1d(np.arange(count - 1, -1, -stride), np.arange(min(count, 1)))


def _rounded(values: Array) -> list[float]:
    """A constant is sent once."""
    values = np.nan_to_num(values, posinf=1e6, neginf=-1e6).round(3)
    return (values[:1] if len(values) and np.ptp(values) == 0 else values).tolist()
