"""Compass search: minimising a function that has no derivative, in few evaluations."""

from collections.abc import Callable, Iterable, Sequence

from anomaly_core.common import Progress, no_progress

Point = tuple[int, ...]

_LEAST_GAIN = 1e-5  # the share of the cost that a move must save


def compass_search(
    cost: Callable[[Point], float],
    start: Point,
    steps: Iterable[int],
    directions: Sequence[Point],
    most_points: int,
    progress: Progress = no_progress,
) -> Point:
    """Walk downhill from `start` with each length of step in turn, and return where that ends.

    Each direction is tried forwards and backwards. `cost` is called once for each point, for at
    most `most_points` points. It may return infinity for a point that is not allowed.
    """
    best, known = start, {start: cost(start)}
    moves = [tuple(sign * x for x in direction) for direction in directions for sign in (1, -1)]

    def is_better(point: Point) -> bool:
        if point not in known and len(known) < most_points:
            known[point] = cost(point)
            progress(len(known) / most_points)
        return point in known and known[point] < known[best] * (1 - _LEAST_GAIN)

    for step in steps:
        before = None
        while best != before:
            before = best
            for move in moves:
                while is_better(point := _moved(best, move, step)):
                    best = point
    return best


def _moved(point: Point, direction: Point, step: int) -> Point:
    return tuple(x + step * dx for x, dx in zip(point, direction, strict=True))
