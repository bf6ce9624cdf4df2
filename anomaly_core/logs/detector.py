"""A fitted test together with the recorded values that it reads."""

from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.model import Component
from anomaly_core.sequential import SequentialTest


class Detector(NamedTuple):
    component: Component
    test: SequentialTest
    rows: Array  # those that have a value, counted from 1; a test waits through the others
    values: Array
    inputs: Array  # what the test reads: the values, or their scores

    def since(self, row: int) -> "Detector":
        at = int(np.searchsorted(self.rows, row))
        return self._replace(rows=self.rows[at:], values=self.values[at:], inputs=self.inputs[at:])
