"""Noticing a cap on a test's length that breaks its error limits, and the cap that keeps them."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from anomaly_core.common import (
    MAX_EXPECTED_SAMPLES,
    Method,
    format_count,
    format_number,
    format_percent,
)
from anomaly_core.policies import Setup, solved_test
from anomaly_core.sequential import SequentialTest, threshold_within_limits

_MOST_NOTICES = 3
# With counts the error rates do not fall steadily as the cap grows, so a cap below the one that
# bisection finds may keep the limits too. This many are tried after each success.
_LOOK_BACK = 24


def cap_notices(setup: Setup) -> list[str]:
    """Say which caps push an error rate past α or β, and give the smallest caps that do not."""
    broken = [k for k, test in enumerate(setup.tests) if test.design.max_samples and _excess(test)]
    notices = [_notice(setup.names[k], setup.tests[k]) for k in broken[:_MOST_NOTICES]]
    if others := len(broken[_MOST_NOTICES:]):
        notices.append(
            f"The limits are also exceeded in {format_count(others, 'more capped test')}."
        )
    return notices


def smallest_cap(test: SequentialTest) -> int | None:
    """Return the smallest `max_samples` with which a capped test keeps both α and β.

    Return None if the test exceeds a limit even without a cap.
    """
    design = test.design

    def keeps_limits(cap: int | None) -> bool:
        capped = replace(design, max_samples=cap)
        if cap and design.boundaries == "calibrated" and design.lower is design.upper is None:
            return threshold_within_limits(capped) is not None
        return not _excess(solved_test(type(test), capped))

    if not keeps_limits(None):
        return None
    is_exact = all(law.method == Method.EXACT for law in test.characteristics)
    return _first(keeps_limits, design.max_samples or 1, _LOOK_BACK if is_exact else 0)


def _first(holds: Callable[[int], bool], start: int, look_back: int) -> int | None:
    """Return the least n at which a condition holds that, by and large, holds for large n."""
    high = start
    while not holds(high := 2 * high):
        if high > MAX_EXPECTED_SAMPLES:
            return None
    best = high // 2 + bisect_left(range(high // 2, high), True, key=holds)
    while lower := next((n for n in range(max(1, best - look_back), best) if holds(n)), None):
        best = lower
    return best


def _excess(test: SequentialTest) -> list[str]:
    """Describe each error rate that is above its limit."""
    (normal, abnormal), design = test.characteristics, test.design
    rates = (
        ("false-alarm", normal.p_abnormal, "α", design.alpha),
        ("miss", abnormal.p_normal, "β", design.beta),
    )
    return [
        f"a {error} rate of {format_percent(rate, 2)} (the limit {symbol} is "
        f"{format_number(100 * limit)}%)"
        for error, rate, symbol, limit in rates
        if rate > limit * (1 + 1e-9)
    ]


def _notice(name: str, test: SequentialTest) -> str:
    cap = format_count(test.design.max_samples or 0, "reading")
    problem = f'With its cap of {cap}, the test of "{name}" has {" and ".join(_excess(test))}.'
    if (least := smallest_cap(test)) is None:
        return f"{problem} Its boundaries exceed a limit even without a cap."
    is_rough = any(
        law.method not in (Method.EXACT, Method.QUADRATURE) for law in test.characteristics
    )
    return (
        f"{problem} The smallest cap that keeps both limits is "
        f"{'about ' if is_rough else ''}{least:,}."
    )
