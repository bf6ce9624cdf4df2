"""Sequential tests on one component, and what each does: its length and its error rates."""

from anomaly_core.sequential.base import (
    ABNORMAL,
    NORMAL,
    UNDECIDED,
    VERDICTS,
    Path,
    SequentialTest,
    run_test,
)
from anomaly_core.sequential.characteristic import Characteristic
from anomaly_core.sequential.design import Design, Range
from anomaly_core.sequential.fixed_size import fixed_size_test
from anomaly_core.sequential.listed import TESTS
from anomaly_core.sequential.sampling import draw_work
from anomaly_core.sequential.sprt import SPRT, wald_bounds

__all__ = [
    "ABNORMAL",
    "NORMAL",
    "SPRT",
    "TESTS",
    "UNDECIDED",
    "VERDICTS",
    "Characteristic",
    "Design",
    "Path",
    "Range",
    "SequentialTest",
    "draw_work",
    "fixed_size_test",
    "run_test",
    "wald_bounds",
]
