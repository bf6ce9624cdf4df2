"""The paper's claims, in our words, judged against the figures that the core computes."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from anomaly_core.common import format_number, format_percent
from anomaly_core.model import figure_3 as figure_3_scenario


class Claim(NamedTuple):
    claim: str
    holds: bool
    finding: str


def tally(by_figure: Mapping[str, list[Claim]]) -> str:
    held = [claim.holds for claims in by_figure.values() for claim in claims]
    failing = [name for name, claims in by_figure.items() if not all(c.holds for c in claims)]
    said = f"{sum(held)} of the paper's {len(held)} claims hold"
    return f"{said}; some about figure {' and '.join(failing)} do not" if failing else said


def figure_1(table: pd.DataFrame) -> list[Claim]:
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
    beaten = table.loc[table["gain_over_wald"] > 0, "least_cost"]
    most = table["gain_over_wald"].max()
    return [
        Claim(
            "Trying every order beats the index only when the lowest cost is above 97, and barely.",
            (beaten > 97).all() and most < 0.01,
            f"It first does so at {beaten.min():g}, and gains at most {format_percent(most)}. With true "
            f"test lengths in the index, the most is {format_percent(table['gain_over_index'].max())}.",
        )
    ]


def figure_3(table: pd.DataFrame, errors: pd.DataFrame) -> list[Claim]:
    part = figure_3_scenario().components[0]
    samples = table.pivot(index="theta", columns="test", values="expected_samples")
    outside = samples[(samples.index < 18) | (samples.index > 22)]
    salrt_wins = (outside.idxmin(axis=1) == "salrt").sum()
    lai = errors.loc["sglrt", "lai"]
    sprt, sglrt = (
        errors.loc[test, "calibrated"].filter(like="samples") for test in ("sprt", "sglrt")
    )
    return [
        Claim(
            f"The best-fit test (SGLRT) keeps its error rates within {part.alpha} and {part.beta}.",
            lai["false_alarm"] <= part.alpha and lai["miss"] <= part.beta,
            f"They are {format_number(lai['false_alarm'])} and {format_number(lai['miss'])}, which is why it "
            "looks quicker than the SPRT at 19 and 21.",
        ),
        Claim(
            "At 19 and 21 the known-means test (SPRT) is the quickest.",
            (sprt < sglrt).all(),
            f"At equal true error rates it takes {format_number(sprt.iloc[0])} readings at 19, and "
            f"the SGLRT {format_number(sglrt.iloc[0])}.",
        ),
        Claim(
            "The adaptive test (SALRT) is the quickest below 18 and above 22.",
            salrt_wins > len(outside) / 2,
            f"It is quickest at {salrt_wins} of the {len(outside)} rates there. Its first "
            "estimate, which the paper leaves open, is the midpoint here.",
        ),
    ]
