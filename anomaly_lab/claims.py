"""The paper's claims, in our words, judged against the figures that the core computes."""

from typing import NamedTuple

import pandas as pd

from anomaly_core.model import figure_3 as figure_3_scenario
from anomaly_lab.formats import number, percent


class Claim(NamedTuple):
    claim: str
    holds: bool
    finding: str


def figure_1(table: pd.DataFrame) -> list[Claim]:
    rows = table.set_index("components").loc[10:]
    first, last = rows.iloc[0], rows.iloc[-1]
    return [
        Claim(
            "The index order costs about half as much as a random one.",
            rows["saving"].between(0.4, 2 / 3).all(),
            f"It saves {percent(first['saving'])} at K = {rows.index[0]} and "
            f"{percent(last['saving'])} at K = {rows.index[-1]}. Wald's formula understates the "
            f"cost by {percent(1 - first['textbook'] / first['index'], 0)} at K = {rows.index[0]}.",
        )
    ]


def figure_2(table: pd.DataFrame) -> list[Claim]:
    beaten = table.loc[table["gain_over_wald"] > 0, "least_cost"]
    most = table["gain_over_wald"].max()
    return [
        Claim(
            "Trying every order beats the index only when the lowest cost is above 97, and barely.",
            (beaten > 97).all() and most < 0.01,
            f"It first does so at {beaten.min():g}, and gains at most {percent(most)}. With exact "
            f"sample sizes in the index, the most is {percent(table['gain_over_index'].max())}.",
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
            f"The SGLRT's boundary keeps the error rates within {part.alpha} and {part.beta}.",
            lai["false_alarm"] <= part.alpha and lai["miss"] <= part.beta,
            f"They are {number(lai['false_alarm'])} and {number(lai['miss'])}, which is why it "
            "looks quicker than the SPRT at 19 and 21.",
        ),
        Claim(
            "At 19 and 21 the SPRT is the quickest test.",
            (sprt < sglrt).all(),
            f"At equal true error rates it takes {number(sprt.iloc[0])} observations at 19, and "
            f"the SGLRT {number(sglrt.iloc[0])}.",
        ),
        Claim(
            "The SALRT is the quickest test below 18 and above 22.",
            salrt_wins > len(outside) / 2,
            f"It is quickest at {salrt_wins} of the {len(outside)} rates there. Its first "
            "estimate, which the paper leaves open, is the midpoint here.",
        ),
    ]
