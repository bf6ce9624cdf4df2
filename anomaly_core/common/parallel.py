"""Running independent tasks here or on an executor, with results in the tasks' order."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from itertools import islice
from typing import TypeVar

from anomaly_core.common.type_aliases import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")

_IN_FLIGHT = 256  # bounds the memory that waiting results take


def map_in_order(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    executor: Executor | None,
    progress: Progress,
) -> Iterator[Result]:
    """Run the tasks on the executor, and yield their results in order.

    If `progress` raises an exception, the tasks that have not started are cancelled.
    """
    waiting = iter(tasks)
    flying: deque[Future[Result]] = deque()
    try:
        for done in range(1, len(tasks) + 1):
            if executor is None:
                yield work(next(waiting))
            else:
                more = islice(waiting, _IN_FLIGHT - len(flying))
                flying.extend(executor.submit(work, task) for task in more)
                yield flying.popleft().result()
            progress(done / len(tasks))
    finally:
        for future in flying:
            future.cancel()
