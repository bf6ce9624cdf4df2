"""The state of one component's test during a search."""

from dataclasses import dataclass, field, replace

import numpy as np

from anomaly_core.common import Array
from anomaly_core.sequential import UNDECIDED, Characteristics, StoppingRule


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
    _forecast: Characteristics | None = None  # kept until the next reading

    def judge(self, reading: float) -> tuple[int, Array]:
        """Return the verdict and the state that one more reading would give, changing nothing."""
        n = np.array([[len(self.times) + 1]])
        verdicts, state = self.rule.advance(np.array([[reading]]), n, self.state.copy())
        return int(verdicts[0, 0]), state

    def record(self, step: int, reading: float, verdict: int, state: Array) -> None:
        """Add a reading, with what `judge` returned for it."""
        self.times.append(step)
        self.readings.append(reading)
        self.verdict, self.state, self._forecast = verdict, state, None
        if verdict != UNDECIDED:
            self.decided_at = step

    def evidence(self) -> float:
        """Return the log Bayes factor of abnormal against normal."""
        return self.rule.log_bayes_factors(np.array(self.readings))[-1] if self.readings else 0.0

    def forecast(self) -> Characteristics:
        """Describe the rest of the test, under H0 and under H1."""
        self._forecast = self._forecast or self.rule.forecast(np.array(self.readings))
        return self._forecast

    def copy(self) -> "RunningTest":
        """Return a copy that can take further readings without changing this one."""
        return replace(self, times=self.times.copy(), readings=self.readings.copy())
