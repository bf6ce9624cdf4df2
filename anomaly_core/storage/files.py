"""Scenarios as JSON files and as component tables."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from anomaly_core.common import InputError, checks
from anomaly_core.model import (
    FIELDS,
    NUMBER_FIELDS,
    REQUIRED_FIELDS,
    SETTINGS,
    Component,
    Scenario,
    add_notices,
    check_count,
)
from anomaly_core.reading import ReadOptions, Source, decode, read_bytes, read_component_rows

VERSION = 1

_BLANK: dict[str, Any] = dict.fromkeys(REQUIRED_FIELDS)


def load_scenario(source: Source, options: ReadOptions | None = None, **settings: Any) -> Scenario:
    """Read a scenario file or a component table (CSV or xlsx), from a path or from bytes.

    `settings`, such as `model="exclusive"`, replace the file's own. A table has none.
    """
    data = read_bytes(source)
    if is_json(data):
        text, _, guessed = decode(data, options.encoding if options else None)
        return add_notices(from_dict(parse_json(text), **settings), guessed)
    rows, notices = read_component_rows(data, options)
    return add_notices(Scenario(components=components_from(rows), **settings), notices)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write the scenario file that `load_scenario` reads."""
    Path(path).write_text(to_json(scenario), encoding="utf-8")


def is_json(data: bytes) -> bool:
    """Also if a comment comes first, so that the message is about JSON and not about tables."""
    opening = re.match(rb'[\s\x00\xef\xbb\xbf\xfe\xff]*(\{|\[[\s\x00]*[{\]"\d])', data)
    return bool(opening or re.search(rb'(?<!")"components"\s*:\s*\[', data[:4096]))


def to_dict(scenario: Scenario) -> dict[str, Any]:
    """Every setting is written out, so that a file never leans on a default."""
    if not all(
        isinstance(x, str) for x in (scenario.test, *(c.family for c in scenario.components))
    ):
        raise InputError("A scenario with a test or a family of your own cannot go into a file.")
    settings = {name: getattr(scenario, name) for name in SETTINGS}
    components = [{name: getattr(c, name) for name in FIELDS} for c in scenario.components]
    return {"version": VERSION, **_given(settings), "components": list(map(_given, components))}


def to_json(scenario: Scenario) -> str:
    """One component to a line, which is how people edit them."""
    content = to_dict(scenario)
    rows = [f"    {json.dumps(row, ensure_ascii=False)}" for row in content.pop("components")]
    head = [
        f'  "{key}": {json.dumps(value, ensure_ascii=False)},' for key, value in content.items()
    ]
    return "\n".join(["{", *head, '  "components": [', ",\n".join(rows), "  ]", "}", ""])


def from_dict(content: Any, **settings: Any) -> Scenario:
    if not isinstance(content, dict):
        raise InputError('A scenario file holds one JSON object, with a list of "components".')
    version = checks.whole(content.get("version", VERSION), "version", 1)
    if version > VERSION:
        raise InputError(f"This scenario has version {version}; upgrade Anomaly Lab to open it.")
    checks.known_keys(content, ("version", *SETTINGS, "components"))
    rows = content.get("components", [])
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError("components must be a list of objects, one for each component.")
    own = _given({name: content.get(name) for name in SETTINGS})
    if settings.get("test", own.get("test")) != own.get("test"):
        own.pop("boundaries", None)  # they belonged to the other test
    return Scenario(components=components_from(rows), **(own | settings))


def components_from(rows: Iterable[Mapping[str, Any]]) -> list[Component]:
    rows = list(rows)
    check_count(len(rows))
    components = []
    for place, row in enumerate(rows, 1):
        values = _BLANK | _given(row)
        if type(values["name"]) is int:
            values["name"] = str(values["name"])
        if not isinstance(values["name"], str) or not values["name"].strip():
            raise InputError(f"Component {place}: name is missing; give it one, as text.")
        try:
            checks.known_keys(values, FIELDS)
        except InputError as error:
            raise InputError(f'Component "{values["name"]}": {error}') from None
        components.append(Component(**values))
    return components


def component_table(scenario: Scenario) -> pd.DataFrame:
    """Every field of every component; a field that is not set is NaN."""
    table = pd.DataFrame(to_dict(scenario)["components"], columns=FIELDS)
    return table.astype(dict.fromkeys(NUMBER_FIELDS, float) | {"origin": "str"})


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON breaks at line {error.lineno}, column {error.colno}: {error.msg}. "
            "Look there for a comment, or a missing or extra comma, quote or bracket."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or a number in it is too long.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if content.setdefault(key, value) is not value and content[key] != value:
            raise InputError(f'"{key}" is given twice, with different values; remove one.')
    return content
