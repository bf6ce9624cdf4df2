"""The content of the board on Overview: its numbers and sentences, formatted for the browser."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.analysis import Crossing, Plan, crossings, is_tie, policy_order, ranks_by_value
from anomaly_core.common import (
    format_estimate,
    format_method,
    format_number,
    format_percent,
    least_exact,
    shorten,
)
from anomaly_core.model import is_shop
from anomaly_core.policies import POLICIES
from anomaly_lab import glossary
from anomaly_lab.charts.base import MOST_NAMED_ROWS, policy_colour
from anomaly_lab.formatting import units_of

MOST_ARRANGED = 30  # components that the user can drag into an order
_MOST_ROWS_ON_A_SLIDE = 10
_MOST_CHIPS = 7
_LONGEST_NAME = 32
_POLICIES = ("index", "highest_prior", "highest_cost", "shortest_test", "random", "own")

_TIES = {
    "highest_prior": "are equally likely",
    "highest_cost": "cost the same",
    "shortest_test": "take equally long",
}

# The three inputs of the index, the word for the best in each, and the rule that goes by it alone.
_BEST = {
    "prior": ("likeliest", "highest_prior"),
    "cost": ("costliest", "highest_cost"),
    "index_samples": ("quickest", "shortest_test"),
}


class _Column(NamedTuple):
    title: str
    unit: str
    term: str
    write: Callable[[float], str]


def board_content(result: Plan, picked: str, slide: bool) -> dict[str, Any]:
    """Build the board's data. `picked` is a component's name or empty. A `slide` is smaller."""
    table = result.table().sort_values("rank").set_index("name")
    columns, best = _columns(result), _best(table)
    shown = _shown(table, picked, _MOST_ROWS_ON_A_SLIDE if slide else MOST_NAMED_ROWS)
    near = crossings(result, picked) if picked else (None, None)
    rows = [
        {
            "name": name,
            "rank": int(rank),
            "values": values,
            "texts": [c.write(x) for c, x in zip(columns.values(), values, strict=True)],
            "tags": [best.get(field) == name for field in columns],
        }
        for name, rank, *values in shown[["rank", *columns]].itertuples()
    ]
    noun = "service" if is_shop(result.scenario) else "component"
    return {
        "slide": slide,
        "columns": [_head(result, shown, columns, field, picked, near) for field in columns],
        "rows": rows,
        "picked": picked,
        "marks": [_marks(near, field, columns[field]) for field in _BEST],
        "reason": (
            _what_moves_it(picked, near, columns) if picked else _why_first(table, best, columns)
        ),
        "hint": _hint(picked, noun) if len(table) > 1 else "",
        **_policies(result),
    }


def _hint(picked: str, noun: str) -> str:
    if picked:
        return "Drag a green handle across a mark."
    return f"Try it: click a {noun}, and change its numbers until it changes places."


def _columns(result: Plan) -> dict[str, _Column]:
    units, exclusive = units_of(result.scenario), result.scenario.model == "exclusive"
    length = "expected_samples_normal" if exclusive else "expected_samples"
    symbol = glossary.TERMS[length].symbol
    return {
        "prior": _Column("Chance it is abnormal", "the prior, π", "prior", _chance),
        "cost": _Column(
            "Cost if abnormal", f"per {units.step}, c", "cost", lambda c: units.cost(_brief(c))
        ),
        "index_samples": _Column(
            "Test length",
            f"{units.steps}{' if normal' if exclusive else ''}, {symbol}",
            length,
            _brief,
        ),
        "index": _Column("Index", "the highest goes first", "index", _brief),
    }


def _brief(value: float) -> str:
    """Write a number briefly enough to leave room for its bar."""
    if value < 1e6:
        return format_number(value)
    return f"{format_number(value / 1e6)}M" if value < 1e9 else f"{value:.2e}".replace("e+0", "e")


def _chance(prior: float) -> str:
    return f"{format_number(100 * prior, 3 if prior < 0.999 else 8)}%"


def _best(table: pd.DataFrame) -> dict[str, str]:
    """Return, for each input of the index, the component that alone is best in it."""
    best = {}
    for field in _BEST:
        values = table[field]
        leaders = values[values == (values.min() if field == "index_samples" else values.max())]
        if len(leaders) == 1 < len(table):
            best[field] = str(leaders.index[0])
    return best


def _shown(table: pd.DataFrame, picked: str, most: int) -> pd.DataFrame:
    """Shorten a long list to its first rows, its last, and those around the picked one."""
    if len(table) <= most:
        return table
    ranks = table["rank"]
    around = (ranks - ranks[picked]).abs() <= 1 if picked else False
    return table[(ranks <= min(most - 6, 8)) | (ranks == len(table)) | around]


def _head(
    result: Plan,
    shown: pd.DataFrame,
    columns: dict[str, _Column],
    field: str,
    picked: str,
    near: tuple[Crossing | None, Crossing | None],
) -> dict[str, Any]:
    title, unit, term, _ = columns[field]
    head: dict[str, Any] = {"field": field, "title": title, "unit": unit, "tip": glossary.tip(term)}
    if field in _BEST:
        head["tag"] = {"word": _BEST[field][0], "colour": policy_colour(_BEST[field][1])}
    is_certain = result.scenario.model == "exclusive" and len(shown) == 1
    if not picked or field not in ("prior", "cost") or (field == "prior" and is_certain):
        return head
    overtakes_at = (near[0] and getattr(near[0], field)) or 0
    values = _stops(shown[field].max(), overtakes_at, 1 if field == "prior" else 1e15)
    moved = ranks_by_value(result, picked, field, values)
    writers = [columns[name].write for name in (field, "index_samples", "index")]
    stops = [
        {
            "rank": rank,
            "values": figures,
            "texts": [write(x) for write, x in zip(writers, figures, strict=True)],
        }
        for rank, *figures in zip(
            moved["rank"], values.tolist(), moved["index_samples"], moved["index"], strict=True
        )
    ]
    return head | {"scale": values[-1], "stops": stops}


def _stops(largest: float, overtakes_at: float, limit: float) -> np.ndarray:
    """Return a handle's round, even steps, from 0 to beyond every bar and the next crossing."""
    reach = min(1.2 * max(largest, min(overtakes_at, 10 * largest)) or 1, limit)
    power = 10.0 ** math.floor(math.log10(reach))
    top, count = next(
        (m * power, n)
        for m, n in ((1, 100), (2, 40), (3, 60), (5, 50), (10, 100))
        if m * power >= reach
    )
    return np.array([float(f"{top * k / count:.3g}") for k in range(count + 1)])


def _marks(
    near: tuple[Crossing | None, Crossing | None], field: str, column: _Column
) -> list[dict[str, Any]]:
    return [
        {
            "at": at,
            "text": column.write(at),
            "rises": rises,
            "tip": f"Here it {'overtakes' if rises else 'falls behind'} {crossing.neighbour}.",
        }
        for crossing, rises in zip(near, (True, False), strict=True)
        if crossing and (at := getattr(crossing, field))
    ]


def _short(name: object) -> str:
    return shorten(str(name), _LONGEST_NAME)


def _listed(items: list[str], joint: str) -> str:
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _why_first(table: pd.DataFrame, best: dict[str, str], columns: dict[str, _Column]) -> list[str]:
    """Explain the first place. The sentence comes in pieces, and every second piece is bold."""
    name, row = table.index[0], table.iloc[0]
    prior, cost, length, index = (column.write(row[field]) for field, column in columns.items())
    wins = [f"the {_BEST[field][0]}" for field, leader in best.items() if leader == name]
    losses = [f"the {_BEST[f][0]} ({_short(other)})" for f, other in best.items() if other != name]
    if len(table) == 1:
        opening = " is the only one to test. Its index is "
    elif math.isclose(row["index"], table["index"].iloc[1], rel_tol=1e-11):
        opening = f" ties with {_short(table.index[1])}, so either may go first: both have "
    elif losses:
        opening = f" is not {_listed(losses, 'or')}, but it has the best mix of the three: "
    else:
        virtues = f" is {_listed(wins, 'and')}, and" if wins else ""
        opening = f"{virtues} has the highest index: "
    return ["", _short(name), opening, f"{prior} × {cost} ÷ {length} = {index}", ".\n"]


def _what_moves_it(
    name: str, near: tuple[Crossing | None, Crossing | None], columns: dict[str, _Column]
) -> list[str]:
    def ways(crossing: Crossing) -> str:
        nouns = {"prior": "a chance", "cost": "a cost", "index_samples": "a test length"}
        values = {field: getattr(crossing, field) for field in nouns}
        found = [f"{nouns[f]} of {columns[f].write(x)}" for f, x in values.items() if x]
        return f" at {_listed(found, 'or')}. " if found else " only if several numbers change. "

    before, after = near
    if before:
        pieces = ["▲ ", _short(name), " overtakes ", _short(before.neighbour), f"{ways(before)}\n"]
    else:
        pieces = ["", _short(name), " is first.\n"]
    if after:
        pieces[-1] += "▼ It falls behind "
        pieces += [_short(after.neighbour), ways(after)]
    return pieces


def _policies(result: Plan) -> dict[str, Any]:
    scenario, units = result.scenario, units_of(result.scenario)
    count, least = len(scenario.components), result.expected_cost
    rows = []
    for policy in _POLICIES:
        cost, order, remark = result.cost(policy), [], "a new shuffle every time"
        if policy != "random":
            most = MOST_ARRANGED if policy == "own" and count <= MOST_ARRANGED else _MOST_CHIPS
            order, remark = policy_order(result, policy)[:most], ""
        if policy == "own" and count > 1:
            remark = "Drag these into a sequence of your own, or click one to put it first."
        excess = cost.value / least - 1 if least else 0
        shown: dict[str, Any] = {"cost": cost.value, "text": units.cost(format_estimate(cost))}
        shown["extra"] = "" if policy == "index" else _excess(excess)
        if policy in _TIES and is_tie(result, policy):
            order, remark = [], f"All components {_TIES[policy]}, so this rule gives no order."
            shown = {"cost": None, "text": "tie", "extra": ""}
        rows.append(
            {
                "policy": policy,
                "label": POLICIES[policy].label,
                "tip": POLICIES[policy].description,
                "colour": policy_colour(policy),
                "order": order,
                "remark": remark,
                **shown,
            }
        )
    total = units.cost(format_estimate(result.cost()))
    against = (
        f"{format_percent(abs(result.saving), 0)} {'less' if result.saving > 0 else 'more'} than"
    )
    method = least_exact(result.cost(policy).method for policy in _POLICIES)
    caption = f"Expected cost {format_method(method)}, and the extra over the index order"
    if count > _MOST_CHIPS:
        caption += f"; the first {_MOST_CHIPS} of {count:,} are shown"
    return {
        "policies": rows,
        "title": f"In this order a search costs {total} on average, "
        f"{against if abs(result.saving) > 1e-9 else 'the same as'} in a random order",
        "method": caption,
    }


def _excess(share: float) -> str:
    if abs(share) < 1e-9:
        return "same"
    if abs(share) < 1e-3:
        return "≈ same"
    return ("+" if share > 0 else "−") + format_percent(abs(share), 0)
