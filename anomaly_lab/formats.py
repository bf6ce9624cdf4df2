"""Numbers rounded to what they are worth."""

import math

from anomaly_core.estimates import Estimate


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits; whole digits are never rounded away."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-3 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def percent(share: float, decimals: int = 1) -> str:
    if math.isnan(share):
        return "–"
    if 0 < abs(share) < 0.01 and abs(share) > 1e-11:
        return f"{number(100 * share, 2)}%"
    return f"{round(100 * share, decimals) + 0.0:,.{decimals}f}%"


def estimate(figure: Estimate) -> str:
    """With half its 95% interval, if it has one."""
    margin = f" ± {number(figure.margin, 2)}" if figure.margin else ""
    return number(figure.value, 4) + margin


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"
