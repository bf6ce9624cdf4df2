"""The state of one component's test during a search."""

from dataclasses import dataclass, field

import numpy as np

from anomaly_core.common import Array
from anomaly_core.sequential import UNDECIDED, StoppingRule


@dataclass
class RunningTest:
    """The readings that a test has taken so far, and its verdict."""

    rule: StoppingRule
    state: Array  # what the rule remembers of the readings
    verdict: int = UNDECIDED
    decided_at: int | None = None  # the step of the verdict
    start: int = 0  # the first step in which a probe was on it; 0 until then
    times: list[int] = field(default_factory=list)
    readings: list[float] = field(default_factory=list)

    def judge(self, reading: float) -> tuple[int, Array]:
        """Return the verdict and the state that one more reading would give, changing nothing."""
        n = np.array([[len(self.times) + 1]])
        verdicts, state = self.rule.advance(np.array([[reading]]), n, self.state.copy())
        return int(verdicts[0, 0]), state

    def record(self, step: int, reading: float, verdict: int, state: Array) -> None:
        """Add a reading, with what `judge` returned for it."""
        self.times.append(step)
        self.readings.append(reading)
        self.verdict, self.state = verdict, state
        if verdict != UNDECIDED:
            self.decided_at = step
