"""Sequential tests on one component, and what each does: its length and its error rates."""

from anomaly_core.sequential.base import SequentialTest, run_test
from anomaly_core.sequential.design import Design, Range
from anomaly_core.sequential.fixed_size import fixed_size_test, threshold_within_limits
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic
from anomaly_core.sequential.registry import TESTS
from anomaly_core.sequential.salrt import SALRTFromFirstReading
from anomaly_core.sequential.sampling import Outcomes, draw_work
from anomaly_core.sequential.sprt import SPRT, wald_bounds
from anomaly_core.sequential.stopping_rule import (
    ABNORMAL,
    NORMAL,
    UNDECIDED,
    VERDICTS,
    Characteristics,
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
    "Characteristics",
    "Design",
    "OperatingCharacteristic",
    "Outcomes",
    "Range",
    "SALRTFromFirstReading",
    "SequentialTest",
    "StatisticPath",
    "StoppingRule",
    "draw_work",
    "fixed_size_test",
    "run_test",
    "threshold_within_limits",
    "wald_bounds",
]
