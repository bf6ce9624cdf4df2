"""Units, labels and file names as the pages write them. The core formats the numbers."""

import re
import unicodedata
from typing import NamedTuple

from anomaly_core import Scenario


class Units(NamedTuple):
    """The units of a scenario's costs and of its time. The methods take formatted numbers."""

    money: str = ""
    step: str = "step"

    @property
    def steps(self) -> str:
        """The time unit in the plural."""
        return self.step if self.step.endswith("s") else f"{self.step}s"

    def cost(self, number: str) -> str:
        """Write an amount. A sign such as $ goes before the number, and a word after it."""
        is_word = any(map(str.isalpha, self.money))
        return f"{number} {self.money}" if is_word else f"{self.money}{number}"

    def rate(self, number: str) -> str:
        """Write an amount per unit of time, such as "$20 per minute"."""
        return f"{self.cost(number)} per {self.step}"

    def cost_title(self, title: str) -> str:
        """Add the cost unit, if there is one, to the title of an axis or a column."""
        return f"{title} ({self.money})" if self.money else title


def units_of(scenario: Scenario) -> Units:
    """Return the scenario's units, with the defaults for those that it leaves out."""
    return Units(scenario.cost_unit or "", scenario.step_unit or "step")


def currency_in(text: str) -> str | None:
    """Return the currency sign or three-letter code in a typed amount, or None if it has none.

    >>> currency_in("$300"), currency_in("300 EUR"), currency_in("20k")
    ('$', 'EUR', None)
    """
    if code := re.search(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])", text):
        return code[0]
    return next((sign for sign in text if unicodedata.category(sign) == "Sc"), None)


def option_label(name: str) -> str:
    """Turn one of the core's option names, such as "wald", into a label."""
    spelled = name.replace("_", " ").capitalize()
    return f"{spelled}'s" if name in ("wald", "lai", "schwarz") else spelled


def boundaries_in_words(scenario: Scenario) -> str:
    """Name the scenario's boundary rule for use in a sentence, such as "Wald's boundaries"."""
    label = option_label(str(scenario.boundaries))
    is_name = label.endswith("'s")
    return f"{label if is_name else label.lower()} boundaries"


def slug(name: str) -> str:
    """Reduce a name to lower-case letters, digits and hyphens, for use in a file name."""
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))
