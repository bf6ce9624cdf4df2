"""What every other package stands on: errors, checks, limits, labelled figures and pacing."""

from anomaly_core.common import checks
from anomaly_core.common.aliases import Array, Progress, Values, unobserved
from anomaly_core.common.display import Summarised, described, rounded, some_names
from anomaly_core.common.errors import InputError, LimitError
from anomaly_core.common.estimates import Z95, Estimate, Method, proportion_interval, weakest
from anomaly_core.common.lazy import cached_property
from anomaly_core.common.limits import (
    MAX_COMPONENTS,
    MAX_EXHAUSTIVE,
    MAX_EXPECTED_SAMPLES,
    MAX_LINK_LENGTH,
    MAX_NAME_LENGTH,
    MAX_PROBES,
    MAX_RUNS,
    MAX_SIMULATION_WORK,
    MAX_STEPS,
    MAX_SWEEP_POINTS,
    MAX_SWITCH_DELAY,
    MAX_TRACE_STEPS,
)
from anomaly_core.common.pace import paced, portion, projecting, spread_out
from anomaly_core.common.parallel import in_order

__all__ = [
    "MAX_COMPONENTS",
    "MAX_EXHAUSTIVE",
    "MAX_EXPECTED_SAMPLES",
    "MAX_LINK_LENGTH",
    "MAX_NAME_LENGTH",
    "MAX_PROBES",
    "MAX_RUNS",
    "MAX_SIMULATION_WORK",
    "MAX_STEPS",
    "MAX_SWEEP_POINTS",
    "MAX_SWITCH_DELAY",
    "MAX_TRACE_STEPS",
    "Z95",
    "Array",
    "Estimate",
    "InputError",
    "LimitError",
    "Method",
    "Progress",
    "Summarised",
    "Values",
    "cached_property",
    "checks",
    "described",
    "in_order",
    "paced",
    "portion",
    "projecting",
    "proportion_interval",
    "rounded",
    "some_names",
    "spread_out",
    "unobserved",
    "weakest",
]
