"""Tightening two boundaries until the true error rates just meet their targets."""

import math
from collections.abc import Callable

from anomaly_core.common import LimitError

_NEAREST = 1e-3  # boundaries keep their side of 0, so no verdict goes against the evidence
_FURTHEST = 60.0
_RESOLUTION = 2e-3

Error = Callable[[float, float], float]  # (own boundary, other boundary) → error / target


def calibrate(
    errors: tuple[Error, Error], start: tuple[float, float], free: tuple[bool, bool]
) -> tuple[float, float]:
    """The two boundaries' distances from 0; those that are not `free` stay at `start`.

    Tightening a boundary raises its own error and lowers the other. So once both targets are
    met they stay met, and tightening in turns descends to where neither can move.
    """
    bounds, sides = list(start), [side for side in (0, 1) if free[side]]

    def excess(side: int) -> Callable[[float], float]:
        return lambda bound: math.log(max(errors[side](bound, bounds[1 - side]), 1e-30))

    while over := [(s, e) for s in sides if (e := excess(s)(bounds[s])) > 0]:
        if max(bounds[side] for side, _ in over) > _FURTHEST:
            raise LimitError(
                "No boundaries could be shown to keep errors this rare. Allow a larger alpha and "
                "beta, or choose boundaries that are not calibrated."
            )
        for side, amount in over:
            bounds[side] += amount + 0.5
    for turn in range(24 if sides else 0):
        side = sides[turn % len(sides)]
        before, bounds[side] = bounds[side], _tighten(excess(side), bounds[side])
        if turn and before - bounds[side] < 2 * _RESOLUTION:
            break
    return bounds[0], bounds[1]


def _tighten(excess: Callable[[float], float], safe: float) -> float:
    """The least bound with excess ≤ 0. With counts, excess falls in steps, about 1 per unit."""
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
