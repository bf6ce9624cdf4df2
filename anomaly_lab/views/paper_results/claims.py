"""The paper's claims, in our words, judged against the numbers that the core computes."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from anomaly_core.analysis import paper
from anomaly_core.common import format_number, format_percent
from anomaly_core.model import figure_3 as figure_3_scenario


class Claim(NamedTuple):
    """A claim of the paper, and what was found."""

    claim: str
    holds: bool | None  # None if that depends on a choice which the paper leaves open
    finding: str

    @property
    def verdict(self) -> str:
        """The judgement, with its sign."""
        if self.holds is None:
            return "? Depends on a choice"
        return "✓ Holds" if self.holds else "✗ Does not hold"


def tally(by_figure: Mapping[str, list[Claim]]) -> str:
    """Write the heading: how many claims hold, how many do not, and how many are open."""
    results = [claim.holds for claims in by_figure.values() for claim in claims]
    held, open_ = sum(map(bool, results)), sum(result is None for result in results)
    said = [f"{held} of the paper's {len(results)} claims hold"]
    if open_:
        said.append(
            f"{open_} {'depends' if open_ == 1 else 'depend'} on a choice that it leaves open"
        )
    if failed := len(results) - held - open_:
        said.append(f"{failed} {'does' if failed == 1 else 'do'} not hold")
    return "; ".join(said)


def figure_1(table: pd.DataFrame) -> list[Claim]:
    """Judge the paper's claim about its figure 1."""
    rows = table.set_index("components").loc[10:]
    first, last = rows.iloc[0], rows.iloc[-1]
    return [
        Claim(
            "The index order costs about half as much as a random one.",
            rows["saving"].between(0.4, 2 / 3).all(),
            f"It saves {format_percent(first['saving'])} with {rows.index[0]} components and "
            f"{format_percent(last['saving'])} with {rows.index[-1]}. With {rows.index[0]}, Wald's "
            f"formula is too low by {format_percent(1 - first['textbook'] / first['index'], 0)}.",
        )
    ]


def figure_2(table: pd.DataFrame) -> list[Claim]:
    """Judge the paper's claim about its figure 2."""
    beaten = table.loc[table["gain_over_wald"] > 0, "least_cost"]
    most = table["gain_over_wald"].max()
    return [
        Claim(
            "Trying every order beats the index only when the lowest cost is above 97, and barely.",
            (beaten > 97).all() and most < 0.01,
            f"The best order first beats the paper's index at {beaten.min():g}, and saves at most "
            f"{format_percent(most)}. If the index uses exact test lengths, the best order saves "
            f"at most {format_percent(table['gain_over_index'].max())}.",
        )
    ]


def figure_3(table: pd.DataFrame, errors: pd.DataFrame) -> list[Claim]:
    """Judge the paper's three claims about its figure 3."""
    part = figure_3_scenario().components[0]
    samples = table.pivot(index="theta", columns="test", values="expected_samples")
    outside = samples[(samples.index < 18) | (samples.index > 22)]
    rivals = outside[["sprt", "sglrt"]].min(axis=1)
    from_midpoint, from_reading = (
        (outside[t] < rivals).sum() for t in ("salrt", paper.FIRST_READING)
    )
    holds = {wins > len(outside) / 2 for wins in (from_midpoint, from_reading)}
    alarms = table[table["test"] == paper.FIRST_READING].set_index("theta")["p_abnormal"]
    lai = errors.loc["sglrt", "lai"]
    sprt, sglrt = (
        errors.loc[test, "calibrated"].filter(like="samples") for test in ("sprt", "sglrt")
    )
    return [
        Claim(
            f"The best-fit test (SGLRT) keeps its error rates within {part.alpha} and {part.beta}.",
            lai["false_alarm"] <= part.alpha and lai["miss"] <= part.beta,
            f"They are {format_number(lai['false_alarm'])} and {format_number(lai['miss'])}, "
            "which is why it looks quicker than the SPRT at 19 and 21.",
        ),
        Claim(
            "At 19 and 21 the known-means test (SPRT) is the quickest.",
            (sprt < sglrt).all(),
            f"At equal true error rates it takes {format_number(sprt.iloc[0])} readings at 19, and "
            f"the SGLRT {format_number(sglrt.iloc[0])}.",
        ),
        Claim(
            "The adaptive test (SALRT) is the quickest below 18 and above 22.",
            holds.pop() if len(holds) == 1 else None,
            "The paper does not say how the test makes its first estimate of the mean. Starting "
            f"from the first reading, it is quickest at {from_reading} of the {len(outside)} rates "
            f"there, with error rates of {format_number(alarms[part.theta0], 2)} and "
            f"{format_number(1 - alarms[part.theta1], 2)}, although it then has no formal "
            f"guarantee. Starting from the midpoint, it is quickest at {from_midpoint}.",
        ),
    ]
