"""Running searches: step by step (`Search`), once (`trace`), or many times (`simulate`)."""

from anomaly_core.search.engine import Search, checked_reading, search_through
from anomaly_core.search.manual import ManualSearch
from anomaly_core.search.run import Run, Track, tracks_of
from anomaly_core.search.simulation import affordable_runs, running_average, simulate
from anomaly_core.search.simulation_result import Simulation
from anomaly_core.search.tracing import play_out, trace

__all__ = [
    "ManualSearch",
    "Run",
    "Search",
    "Simulation",
    "Track",
    "affordable_runs",
    "checked_reading",
    "play_out",
    "running_average",
    "search_through",
    "simulate",
    "trace",
    "tracks_of",
]
