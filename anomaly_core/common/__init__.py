"""What every other package stands on: errors, checks, limits, labelled figures and pacing."""

from anomaly_core.common import checks
from anomaly_core.common.caching import cached_property
from anomaly_core.common.display import ResultDisplay
from anomaly_core.common.errors import InputError, LimitError
from anomaly_core.common.estimates import Z95, Estimate, Method, least_exact, proportion_interval
from anomaly_core.common.formatting import (
    format_count,
    format_estimate,
    format_list,
    format_method,
    format_names,
    format_number,
    format_percent,
    format_to_margin,
    format_with_method,
    shorten,
)
from anomaly_core.common.limits import (
    MAX_COMPONENTS,
    MAX_EXHAUSTIVE,
    MAX_EXHAUSTIVE_SIMULATED,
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
from anomaly_core.common.parallel import map_in_order
from anomaly_core.common.time_limits import (
    interleaved_order,
    partial_progress,
    with_time_limit,
    with_time_projection,
)
from anomaly_core.common.type_aliases import Array, Progress, Values, no_progress

__all__ = [
    "MAX_COMPONENTS",
    "MAX_EXHAUSTIVE",
    "MAX_EXHAUSTIVE_SIMULATED",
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
    "ResultDisplay",
    "Values",
    "cached_property",
    "checks",
    "format_count",
    "format_estimate",
    "format_list",
    "format_method",
    "format_names",
    "format_number",
    "format_percent",
    "format_to_margin",
    "format_with_method",
    "interleaved_order",
    "least_exact",
    "map_in_order",
    "no_progress",
    "partial_progress",
    "proportion_interval",
    "shorten",
    "with_time_limit",
    "with_time_projection",
]
