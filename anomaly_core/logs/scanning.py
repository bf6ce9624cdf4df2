"""Running a test along recorded values."""

from collections.abc import Iterator

import numpy as np

from anomaly_core.common import Array
from anomaly_core.sequential import UNDECIDED, StoppingRule

_SHORT = 24  # below this many samples, trying every start at once beats one test at a time
_STARTS = 2_048


def first_verdicts(test: StoppingRule, values: Array, starts: Array) -> tuple[Array, Array]:
    """Run a test from each start. Return how many values it reads, and its verdict or UNDECIDED."""
    samples, verdicts = len(values) - starts, np.full(len(starts), UNDECIDED)
    active, carried, seen = np.arange(len(starts)), test.initial_state(len(starts)), 0
    while active.size:
        n = seen + 1 + np.arange(max(2, 256 // active.size, seen))[:, None]
        at = starts[active] + n - 1
        judged, carried = test.advance(values.take(at, mode="clip"), n, carried)
        stopped = (judged != UNDECIDED) & (at < len(values))
        first, done = stopped.argmax(axis=0), stopped.any(axis=0)
        samples[active[done]] = seen + 1 + first[done]
        verdicts[active[done]] = judged[first[done], done]
        going = ~done & (at[-1] < len(values) - 1)
        active, carried, seen = active[going], carried[:, going], seen + len(n)
    return samples, verdicts


def restarting_verdicts(test: StoppingRule, values: Array) -> Iterator[tuple[int, int]]:
    """Run one test after another. Yield the position of each one's last value, and its verdict."""
    position, recent = 0, float(_SHORT)
    while position < len(values):
        origin, count = position, _STARTS if recent < _SHORT else 1
        starts = np.arange(origin, min(origin + count, len(values)))
        samples, verdicts = (a.tolist() for a in first_verdicts(test, values, starts))
        while position - origin < len(starts):
            length, verdict = samples[position - origin], verdicts[position - origin]
            position, recent = position + length, 0.9 * recent + 0.1 * length
            yield position - 1, verdict
