"""Sequential tests on one component, and what each does: its length and its error rates."""

from anomaly_core.sequential.base import SequentialTest, run_test
from anomaly_core.sequential.design import Design, Range
from anomaly_core.sequential.fixed_size import fixed_size_test
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic
from anomaly_core.sequential.registry import TESTS
from anomaly_core.sequential.sampling import Outcomes, draw_work
from anomaly_core.sequential.sprt import SPRT, wald_bounds
from anomaly_core.sequential.stopping_rule import (
    ABNORMAL,
    NORMAL,
    UNDECIDED,
    VERDICTS,
    StatisticPath,
    StoppingRule,
)

__all__ = [
    "ABNORMAL",
    "NORMAL",
    "SPRT",
    "TESTS",
    "UNDECIDED",
    "VERDICTS",
    "Design",
    "OperatingCharacteristic",
    "Outcomes",
    "Range",
    "SequentialTest",
    "StatisticPath",
    "StoppingRule",
    "draw_work",
    "fixed_size_test",
    "run_test",
    "wald_bounds",
]
