"""Choosing the boundaries, the order and the number of probes that minimise the total cost."""

from anomaly_core.optimization.common_limits import common_limits_of, error_limit_grid
from anomaly_core.optimization.optimizer import check_optimizable, missing_price, optimize
from anomaly_core.optimization.result import Optimum

__all__ = [
    "Optimum",
    "check_optimizable",
    "common_limits_of",
    "error_limit_grid",
    "missing_price",
    "optimize",
]
