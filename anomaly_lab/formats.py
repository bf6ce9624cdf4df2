"""Numbers rounded to what they are worth."""

import math
import re
from typing import NamedTuple

from anomaly_core import Scenario
from anomaly_core.common import Estimate


class Units(NamedTuple):
    """What a scenario's costs and steps are counted in. The methods take formatted numbers."""

    money: str = ""
    step: str = "step"

    @property
    def steps(self) -> str:
        return f"{self.step}s"

    def cost(self, figure: str) -> str:
        """A sign such as $ goes before the figure, and a word after it."""
        is_word = any(map(str.isalpha, self.money))
        return f"{figure} {self.money}" if is_word else f"{self.money}{figure}"

    def rate(self, figure: str) -> str:
        return f"{self.cost(figure)} per {self.step}"

    def cost_title(self, title: str) -> str:
        return f"{title} ({self.money})" if self.money else title


def units_of(scenario: Scenario) -> Units:
    return Units(scenario.cost_unit or "", scenario.step_unit or "step")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits; whole digits are never rounded away."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-3 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:,.{digits}g}"


def percent(share: float, decimals: int = 1) -> str:
    if math.isnan(share):
        return "–"
    if 0 < abs(share) < 0.01 and abs(share) > 1e-11:
        return f"{number(100 * share, 2)}%"
    if 0 < 1 - share < 0.5 * 10 ** -(decimals + 2):  # nearly certain is not certain
        return f">{100 - 10**-decimals:.{decimals}f}%"
    return f"{round(100 * share, decimals) + 0.0:,.{decimals}f}%"


def estimate(figure: Estimate) -> str:
    """With half its 95% interval, if it has one."""
    value = within(figure.value, figure.margin)
    return f"{value} ± {within(figure.margin, figure.margin)}" if figure.margin else value


def within(value: float, margin: float) -> str:
    """Rounded at the second digit of its margin, if it has one."""
    if not margin > 0:
        return number(value, 4)
    return number(round(value, 1 - math.floor(math.log10(margin))), 6)


def word(name: str) -> str:
    """One of the core's option names, as a label."""
    spelled = name.replace("_", " ").capitalize()
    return f"{spelled}'s" if name in ("wald", "lai", "schwarz") else spelled


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def abridged(name: str, most: int) -> str:
    """Both ends are kept, since names often differ only at one."""
    half = most // 2
    return name if len(name) <= most else f"{name[: half - 1]}…{name[-half:]}"


def slug(name: str) -> str:
    """For the name of a file."""
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))
