"""One log, written in random combinations of forms, gives its own values or a refusal."""

import json
import random

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading import ReadOptions, read_log

NAMES = {
    "utf-8": ["edge", "core", "R&D"],
    "utf-16": ["路由器", "Zürich", "mail"],
    "cp1250": ["Łódź", "Gdańsk", "Wrocław"],
    "cp1254": ["Iğdır", "Eskişehir", "Muğla"],
}
TIMES = [
    *("{t:%F %T}", "{t:%FT%TZ}", "{s}", "{s}000", "{t:%d.%m.%Y %H:%M}", "{t:%T %d/%m/%Y}"),
    *(
        "{t:%d-%m %T}",
        "{t:%b %d %T}",
        "{t:%m/%d/%Y %I:%M %p} - {u:%I:%M %p}",
        "{t:%F %T} to {u:%F %T}",
    ),
]
EXTRAS = {
    "peer": "192.168.100.10{k}",
    "agent": "10.2.1{k}",
    "App version": "2.{k}",
    "raw": "{serial}",
    "sent": "{s}",
    "site": "Bern",
    "status": "{status}",
}
# Each gives a value in hours, where it has a unit.
CELLS = [
    lambda value: f"{value}",
    lambda value: f"{value:,}",
    lambda value: f"{value:,.2f}",
    lambda value: f"<{2 * value}" if value % 5 == 0 else f"{value}",
    lambda value: f"{value / 24} days" if value % 6 == 0 else f"{value} hour",
]


def write(rng):
    """A file, the options that it needs, and the values that it holds."""
    encoding, (separator, decimal) = rng.choice([*NAMES]), rng.choice([",.", ";,", "\t.", "|."])
    names, size = NAMES[encoding], rng.randint(10, 25)
    values = {
        name: [rng.randint(1, 9) * 10**i + 1 for _ in range(size)]
        for i, name in enumerate(names, 1)
    }
    start = rng.choice(["2026-12-31 23:20", "2026-03-16 09:00", "2026-04-03 23:40"])
    times = pd.date_range(start, periods=4 * size, freq="5min")
    shape = rng.choice(["wide", "wide", "groups", "halves", "long", "apart", "range query"])
    if shape == "range query":
        result = [
            {
                "metric": {"job": "a", "pod": name},
                "values": [[t.timestamp(), str(v)] for t, v in zip(times, own, strict=False)],
            }
            for name, own in values.items()
        ]
        reply = {"status": "success", "data": {"resultType": "matrix", "result": result}}
        return json.dumps(reply).encode(), {}, values

    stamp, spell = rng.choice(TIMES), rng.choice(CELLS)
    extras = dict(rng.sample(sorted(EXTRAS.items()), rng.randint(0, 2)))

    def row(step, *cells):
        t, status = times[step], rng.choice(["ok", "ok", "slow"])
        serial = f"{t.timestamp() / 86400 + 25569:.8f}".replace(".", decimal)
        known = {"t": t, "u": times[step + 1], "s": int(t.timestamp()), "k": step % 3}
        fixed = [
            form.format(**known, serial=serial, status=status) for form in (stamp, *extras.values())
        ]
        marks = str.maketrans(".,", ",." if decimal == "," else ".,")
        return [*fixed, *(c if isinstance(c, str) else spell(c).translate(marks) for c in cells)]

    first, options, above = ["Time", *extras], {}, []
    if shape in ("long", "apart"):
        extras.pop("peer", None)  # Beside a lone column of values, a peer does name a series.
        header = ["Time", *extras, rng.choice(["host", "what"]), rng.choice(["value", "n"])]
        shift = size * (shape == "apart")
        rows = [
            row(i + k * shift, name, values[name][i])
            for k, name in enumerate(names)
            for i in range(size)
        ]
    else:
        header = first + names
        rows = [row(i, *cells) for i, cells in enumerate(zip(*values.values(), strict=True))]
    if shape == "halves":
        rows, options = sorted(rows * 2, key=rows.index), {"repeats": "sum"}
        values = {name: [2 * value for value in own] for name, own in values.items()}
    if shape == "groups":
        above, header = [[""] * len(first) + [names[0], "", names[1]]], [*first, "in", "out", "in"]
        grouped = [f"{names[0]} in", f"{names[0]} out", f"{names[1]} in"]
        values = dict(zip(grouped, values.values(), strict=True))
    if rng.random() < 0.7 and spell is CELLS[1]:
        options["decimal"] = decimal
    top = [*above, header]
    if rng.random() < 0.3:
        top.append(
            rng.choice(
                [["time"] + ["count"] * (len(header) - 1), ["TS"] + ["mV"] * (len(header) - 1)]
            )
        )
    if rng.random() < 0.3 and not above:
        top = [[mark, *line] for mark, line in zip(["#fields", "#types"], top, strict=False)]
    titles = rng.sample(
        [["Report"], ["Host:", "a", "", "Date:", "16 Mar 2026"], ["# rows", "60"]],
        rng.randint(0, 2),
    )
    table = (
        titles + top + rows[:: rng.choice([1, -1])] + [["#close", "2026-03-16"]] * rng.randint(0, 1)
    )
    quoted = ([f'"{cell}"' if separator in cell else cell for cell in line] for line in table)
    text = "\n".join(separator.join(line) for line in quoted)
    return (
        (text.replace("&", "&amp;") if separator == ";" else text).encode(encoding),
        options,
        values,
    )


def outcome(seed):
    content, options, expected = write(random.Random(seed))
    try:
        log = read_log(content, ReadOptions(**options))
    except InputError:
        return "refused"
    found = {name: own.dropna().to_numpy() for name, own in log.values.items()}
    is_same = found.keys() == expected.keys() and all(
        np.array_equal(found[name], expected[name]) for name in found
    )
    return "same" if is_same else "other"


def test_random_forms_give_the_same_values_or_a_refusal():
    outcomes = {seed: outcome(seed) for seed in range(150)}
    assert [seed for seed, result in outcomes.items() if result == "other"] == []
    assert list(outcomes.values()).count("same") > 130
