"""Where a few probes go: through the services in turn, and back to the columns that stand out."""

from collections import deque
from collections.abc import Collection, Mapping, Sequence

from anomaly_core.policies import Queue


def across_groups(groups: Sequence[str]) -> list[int]:
    """Return the columns' positions, in rounds that take one column from every group.

    The nth group starts at its nth column, as in a Latin square. So a round covers all the metrics
    as well as all the services.
    """
    members: dict[str, list[int]] = {}
    for k, group in enumerate(groups):
        members.setdefault(group, []).append(k)
    turns = {
        k: ((place - nth) % len(columns), nth)
        for nth, columns in enumerate(members.values())
        for place, k in enumerate(columns)
    }
    return sorted(turns, key=turns.__getitem__)


class RoundRobin(Queue):
    """Reads the columns in turn, one reading each, while some probes stay on suspicious ones.

    A column is suspicious while its log Bayes factor is above 0. Half of the probes, rounded up,
    may stay on the most suspicious columns. The other half keeps going round, so that no service
    is left unread for long.
    """

    def __init__(self, order: Sequence[int], probes: int) -> None:
        self._waiting, self._most_staying = deque(order), (probes + 1) // 2
        self._leaving: list[int] = []

    def take(self) -> int | None:
        return self._waiting.popleft() if self._waiting else None

    def silent(self, held: Sequence[int]) -> None:
        self._leaving += held

    def observed(self, evidence: Mapping[int, float], decided: Collection[int]) -> None:
        suspicious = sorted((k for k in evidence if evidence[k] > 0), key=lambda k: -evidence[k])
        staying = set(suspicious[: self._most_staying])
        self._leaving += [k for k in evidence if k not in staying]
        self._leaving.reverse()  # they are taken from the end
        if len(self._waiting) <= len(decided):  # there is a probe for every undecided column
            self._leaving.clear()

    def interrupted(self, held: Sequence[int]) -> int | None:
        if not self._leaving:
            return None
        self._waiting.append(k := self._leaving.pop())
        return k
