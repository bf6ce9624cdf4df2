"""Searches: one step by step, one on drawn observations, and many at once."""

from anomaly_core.search.run import Run, Track, tracks_of
from anomaly_core.search.simulation import Simulation, affordable_runs, running_average, simulate
from anomaly_core.search.tracing import trace

__all__ = [
    "Run",
    "Simulation",
    "Track",
    "affordable_runs",
    "running_average",
    "simulate",
    "trace",
    "tracks_of",
]
