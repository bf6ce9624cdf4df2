"""Units, labels and file names as the pages write them. Numbers are formatted by the core."""

import re
from typing import NamedTuple

from anomaly_core import Scenario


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


def option_label(name: str) -> str:
    """One of the core's option names, as a label."""
    spelled = name.replace("_", " ").capitalize()
    return f"{spelled}'s" if name in ("wald", "lai", "schwarz") else spelled


def slug(name: str) -> str:
    """For the name of a file."""
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))
