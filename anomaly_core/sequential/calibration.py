"""Tightening two boundaries until the true error rates just meet their targets."""

import math
from collections.abc import Callable

from anomaly_core.common import LimitError

_NEAREST = 1e-3  # boundaries keep their side of 0, so no verdict goes against the evidence
_FURTHEST = 60.0
_RESOLUTION = 2e-3

# From the distances of the lower and the upper boundary from 0, to the miss rate divided by β and
# the false-alarm rate divided by α.
RelativeErrors = Callable[[float, float], tuple[float, float]]

_UNREACHABLE = (
    "No boundaries could be shown to keep errors this rare. Allow a larger alpha and beta, or "
    "choose boundaries that are not calibrated."
)


def calibrate(
    errors: RelativeErrors, start: tuple[float, float], free: tuple[bool, bool]
) -> tuple[float, float]:
    """Return the distances from 0 of the tightest boundaries that keep both error limits.

    A boundary that is not `free` stays at `start`. Moving a boundary towards 0 raises its own
    error rate and lowers the other one. So once both limits hold, the boundaries can be tightened
    in turns until neither can move.
    """
    bounds, sides = list(start), [side for side in (0, 1) if free[side]]

    def excess(side: int) -> Callable[[float], float]:
        def with_bound(bound: float) -> float:
            pair = (bounds[0], bound) if side else (bound, bounds[1])
            return math.log(max(errors(*pair)[side], 1e-30))

        return with_bound

    while over := [(s, e) for s in sides if (e := excess(s)(bounds[s])) > 0]:
        if max(bounds[side] for side, _ in over) > _FURTHEST:
            raise LimitError(_UNREACHABLE)
        for side, amount in over:
            bounds[side] += amount + 0.5
    for turn in range(24 if sides else 0):
        side = sides[turn % len(sides)]
        before, bounds[side] = bounds[side], _tighten(excess(side), bounds[side])
        if turn and before - bounds[side] < 2 * _RESOLUTION:
            break
    return bounds[0], bounds[1]


def start_for_cap(errors: RelativeErrors, midpoint: float | None) -> tuple[float, float]:
    """Return the closest boundaries around `midpoint` that keep both limits within a cap.

    At the cap the midpoint decides, so moving one boundary alone would trade one error for the
    other. Both move together here. `midpoint` is None if no threshold keeps the limits.
    """
    if midpoint is None:
        raise LimitError(_UNREACHABLE)

    def around(nearer: float) -> tuple[float, float]:
        return nearer + abs(midpoint) - midpoint, nearer + abs(midpoint) + midpoint

    def excess(nearer: float) -> float:
        return math.log(max(*errors(*around(nearer)), 1e-30))

    safe = next((nearer for nearer in (4, 8, 16, 32, _FURTHEST) if excess(nearer) <= 0), None)
    if safe is None:
        raise LimitError(_UNREACHABLE)
    return around(_tighten(excess, safe))


def _tighten(excess: Callable[[float], float], safe: float) -> float:
    """Return the least bound with excess ≤ 0. The excess falls by about 1 per unit, in steps."""
    slack, unsafe, miss = excess(safe), None, 0.0
    for attempt in range(40):
        if slack > -_RESOLUTION or safe - (unsafe or _NEAREST) <= _RESOLUTION:
            break
        if unsafe is None:
            trial = max(_NEAREST, safe + slack * 2**attempt + _RESOLUTION / 2)
        elif attempt % 2:
            trial = safe + (unsafe - safe) * min(0.9, max(0.1, slack / (slack - miss)))
        else:
            trial = (safe + unsafe) / 2
        if (value := excess(trial)) <= 0:
            safe, slack = trial, value
        else:
            unsafe, miss = trial, value
    return safe
