"""Numbers and lists written as text, for messages, reprs, commands and pages alike."""

import math
from collections.abc import Collection
from itertools import islice

from anomaly_core.common.estimates import Estimate, Method


def format_number(value: float, digits: int = 3) -> str:
    """Write a number with `digits` significant digits, without rounding away whole digits.

    >>> format_number(0.12345), format_number(12345.6), format_number(0.000046)
    ('0.123', '12,346', '4.6e-5')
    """
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-3 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:,.{digits}g}"


def format_percent(share: float, decimals: int = 1) -> str:
    """Write a share as a percentage. A share just below 1 is never rounded up to 100%.

    >>> format_percent(0.0371), format_percent(0.0038), format_percent(0.99999)
    ('3.7%', '0.38%', '>99.9%')
    """
    if math.isnan(share):
        return "–"
    if 0 < share < 1e-5:
        return "<0.001%"
    if 1e-11 < abs(share) < 0.01:
        return f"{float(f'{100 * share:.2g}'):.12f}".rstrip("0") + "%"
    if 0 < 1 - share < 0.5 * 10 ** -(decimals + 2):
        return f">{100 - 10**-decimals:.{decimals}f}%"
    return f"{round(100 * share, decimals) + 0.0:,.{decimals}f}%"


def format_to_margin(value: float, margin: float) -> str:
    """Write a number rounded at the second significant digit of its margin of error.

    >>> format_to_margin(1551.27, 32), format_to_margin(227, 6.8)
    ('1,551', '227.0')
    """
    if not margin > 0:
        return format_number(value, 4)
    decimals = 1 - math.floor(math.log10(margin))
    if 0 < decimals <= 4:
        return f"{value:,.{decimals}f}"
    return format_number(round(value, decimals), 6)


def format_estimate(estimate: Estimate) -> str:
    """Write an estimate, followed by "±" and its 95% margin if it was simulated."""
    is_rounding_error = estimate.margin < 1e-12 * abs(estimate.value)
    margin = 0 if is_rounding_error else estimate.margin
    value = format_to_margin(estimate.value, margin)
    return f"{value} ± {format_to_margin(margin, margin)}" if margin else value


def format_with_method(estimate: Estimate) -> str:
    """Write an estimate, followed in brackets by the method that gave it."""
    return f"{format_estimate(estimate)} {format_method(estimate.method)}"


def format_method(method: Method) -> str:
    """Write a method in brackets, to follow a number.

    >>> format_method(Method.EXACT), format_method(Method.QUADRATURE)
    ('(exact)', '(exact, by quadrature)')
    """
    return "(exact, by quadrature)" if method == Method.QUADRATURE else f"({method})"


def format_count(count: float, noun: str) -> str:
    """Write a whole number and a noun, which takes an "s" unless the number is 1.

    >>> format_count(1, "row"), format_count(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def format_list(items: Collection[object], most: int = 5) -> str:
    """Write the first `most` items, and say how many more there are.

    >>> format_list("abcd", most=2), format_list([])
    ('a, b and 2 more', 'none')
    """
    shown = ", ".join(str(item) for item in islice(items, most)) or "none"
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def format_names(names: Collection[str]) -> str:
    """Write a list of names briefly enough for a one-line summary."""
    return format_list([shorten(name, 24) for name in names], most=3)


def shorten(name: str, most: int) -> str:
    """Cut the middle out of a long name, since names often differ only at one end.

    >>> shorten("checkout-service/latency", 16)
    'checkou…/latency'
    """
    half = most // 2
    return name if len(name) <= most else f"{name[: half - 1]}…{name[-half:]}"
