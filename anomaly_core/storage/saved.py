"""A user's scenarios by name, as one JSON text: what the browser stores, and what is exported."""

import json
from collections.abc import Mapping
from datetime import date
from itertools import count
from typing import Any, NamedTuple

from anomaly_core.common import InputError, LimitError, checks
from anomaly_core.model import Scenario
from anomaly_core.reading import decode
from anomaly_core.storage.files import from_dict, parse_json, to_dict

VERSION = 1
MOST_SAVED, LONGEST_NAME = 200, 60
_LARGEST_SEED = 2**53 - 1


class SavedScenario(NamedTuple):
    """A saved scenario, with its seed and the day on which it was saved."""

    scenario: Scenario
    seed: int
    day: date


def saved_to_json(saved: Mapping[str, SavedScenario]) -> str:
    """Write saved scenarios as the text that `saved_from_json` reads."""
    _check_count(len(saved))
    entries = [
        {"name": _name(name), "day": day.isoformat(), "seed": seed, "scenario": to_dict(scenario)}
        for name, (scenario, seed, day) in saved.items()
    ]
    content = {"version": VERSION, "saved": entries}
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


def saved_from_json(data: bytes) -> dict[str, SavedScenario]:
    """Read all the saved scenarios or raise `InputError`, so that writing them back drops none."""
    content = parse_json(decode(data, None)[0])
    if not isinstance(content, dict) or "components" in content or "version" not in content:
        raise InputError("This is not a file of saved scenarios.")
    if (version := checks.whole(content["version"], "version", 1)) > VERSION:
        raise InputError(
            f"These saved scenarios have version {version}; upgrade Anomaly Lab to open them."
        )
    checks.known_keys(content, ("version", "saved"))
    entries = content.get("saved")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError('"saved" must be a list of objects, one for each scenario.')
    _check_count(len(entries))
    saved: dict[str, SavedScenario] = {}
    for place, entry in enumerate(entries, 1):
        try:
            saved = merge_saved(saved, {_name(entry.get("name")): _entry(entry)})
        except InputError as error:
            raise InputError(f"Saved scenario {place}: {error}") from None
    return saved


def merge_saved(
    saved: Mapping[str, SavedScenario], more: Mapping[str, SavedScenario]
) -> dict[str, SavedScenario]:
    """Add more saved scenarios. A different scenario under a name that is in use gets a number."""
    merged = dict(saved)
    for name, new in more.items():
        free, numbers = name, count(2)
        while merged.setdefault(free, new)[:2] != new[:2]:
            ending = f" ({next(numbers)})"
            free = name[: LONGEST_NAME - len(ending)] + ending
    return merged


def _entry(entry: dict[str, Any]) -> SavedScenario:
    checks.known_keys(entry, ("name", "day", "seed", "scenario"))
    try:
        day = date.fromisoformat(entry.get("day", ""))
    except (TypeError, ValueError):
        raise InputError("day must be a date, such as 2026-01-31.") from None
    seed = checks.whole(entry.get("seed"), "seed", 0, _LARGEST_SEED)
    return SavedScenario(from_dict(entry.get("scenario")), seed, day)


def _name(name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError("The name is missing; give the scenario one.")
    if len(name) > LONGEST_NAME:
        raise LimitError(f"The name has {len(name):,} characters; the limit is {LONGEST_NAME}.")
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError("The name holds a broken character.")
    return name


def _check_count(scenarios: int) -> None:
    if scenarios > MOST_SAVED:
        raise LimitError(
            f"That makes {scenarios:,} saved scenarios, and the limit is {MOST_SAVED}. Export "
            "them, and delete some."
        )
