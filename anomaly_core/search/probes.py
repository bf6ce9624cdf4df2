"""Where the probes of one search are, and what time it is."""

from anomaly_core.policies import Queue


class Probes:
    """Moves the probes as the queue directs, and counts in `now` the steps that have passed.

    Components are known by their positions in the input.
    """

    def __init__(self, queue: Queue, count: int, switch_delay: int) -> None:
        self._queue, self._delay, self.now = queue, switch_delay, 0
        self._held: list[int | None] = [None] * count
        self._arrives = [0] * count  # the time until which each probe is on its way
        self._deploy()

    def reading(self) -> list[int]:
        """Return the components that are read in the coming step."""
        places = zip(self._held, self._arrives, strict=True)
        return [k for k, arrives in places if k is not None and arrives <= self.now]

    def advance(self, decided: set[int]) -> None:
        """End a step: free the probes of the decided components, and place all for the next."""
        self.now += 1
        self._held = [None if k in decided else k for k in self._held]
        self._deploy()

    def stop(self, step: int) -> None:
        """End the search at this step, and withdraw every probe."""
        self.now, self._held = step, [None] * len(self._held)

    def _deploy(self) -> None:
        for probe, k in enumerate(self._held):
            if k is None:  # a free probe takes the next component at once, with no delay
                self._held[probe] = self._queue.take()
        for _ in self._held:
            if not (ready := self.reading()) or (k := self._queue.interrupted(ready)) is None:
                break
            probe = self._held.index(k)
            self._held[probe], self._arrives[probe] = self._queue.take(), self.now + self._delay
        # Steps in which every probe is on its way are counted, but there is nothing to ask.
        places = zip(self._held, self._arrives, strict=True)
        self.now = max(self.now, min((at for k, at in places if k is not None), default=0))
