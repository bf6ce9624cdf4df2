"""The tests that files, pages and commands know by name."""

from anomaly_core.sequential.base import SequentialTest
from anomaly_core.sequential.salrt import SALRT
from anomaly_core.sequential.sglrt import SGLRT
from anomaly_core.sequential.sprt import SPRT

TESTS: dict[str, type[SequentialTest]] = {"sprt": SPRT, "sglrt": SGLRT, "salrt": SALRT}
