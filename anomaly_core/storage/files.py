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
from anomaly_core.reading import (
    ReadOptions,
    Source,
    check_json,
    decode,
    read_bytes,
    read_component_rows,
    single_file,
)

VERSION = 1
_MOST_JSON_VALUES = 2_000_000  # several times what the largest scenario has

_BLANK: dict[str, Any] = dict.fromkeys(REQUIRED_FIELDS)


def load_scenario(source: Source, options: ReadOptions | None = None, **settings: Any) -> Scenario:
    r"""Read a scenario file, or a table with one row for each component.

    Parameters
    ----------
    source : path, bytes or pandas.DataFrame
        A scenario file (JSON), or a table (CSV, xlsx, Parquet or a DataFrame) whose columns are
        fields of `Component`.
    options : ReadOptions, optional
        How to read a table.
    **settings
        Fields of `Scenario`, such as ``model="exclusive"``. They replace those of a scenario file.

    Returns
    -------
    Scenario
        Its `notices` say what was left out or adjusted.

    Raises
    ------
    InputError
        If the file cannot be read, or a value is missing or invalid. The message names its place.
    LimitError
        If the file is too large, or has too many components.

    Examples
    --------
    >>> table = b"name,cost,prior,theta0,theta1\ndb,5,30%,10,15"
    >>> load_scenario(table, probes=2).components[0].prior
    0.3
    """
    data = source if isinstance(source, pd.DataFrame) else single_file(read_bytes(source))
    if isinstance(data, bytes) and is_json(data):
        text, _, guessed = decode(data, options.encoding if options else None)
        return add_notices(from_dict(parse_json(text), **settings), guessed)
    rows, notices = read_component_rows(data, options)
    return add_notices(Scenario(components=components_from(rows), **settings), notices)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario as a JSON file that `load_scenario` reads.

    Parameters
    ----------
    scenario : Scenario
        The scenario to save.
    path : str or path
        The file to write.

    Raises
    ------
    InputError
        If the scenario has a test or a family of your own, which a file cannot hold.

    Examples
    --------
    >>> import tempfile
    >>> from anomaly_core import preset
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_scenario(preset("shop"), path := Path(folder, "shop.json"))
    ...     load_scenario(path) == preset("shop")
    True
    """
    Path(path).write_text(to_json(scenario), encoding="utf-8")


def is_json(data: bytes) -> bool:
    """Return whether the data is meant as JSON, even if a leading comment makes it invalid."""
    opening = re.match(rb'[\s\x00\xef\xbb\xbf\xfe\xff]*(\{|\[[\s\x00]*[{\]"\d])', data)
    return bool(opening or re.search(rb'(?<!")"components"\s*:\s*\[', data[:4096]))


def to_dict(scenario: Scenario) -> dict[str, Any]:
    """Return a scenario file's content. It lists every setting, and relies on no default."""
    if not all(
        isinstance(x, str) for x in (scenario.test, *(c.family for c in scenario.components))
    ):
        raise InputError("A scenario with a test or a family of your own cannot go into a file.")
    settings = {name: getattr(scenario, name) for name in SETTINGS}
    components = [{name: getattr(c, name) for name in FIELDS} for c in scenario.components]
    return {"version": VERSION, **_given(settings), "components": list(map(_given, components))}


def to_json(scenario: Scenario) -> str:
    """Return the text of a scenario file, with one component on each line for easy editing."""
    content = to_dict(scenario)
    rows = [f"    {json.dumps(row, ensure_ascii=False)}" for row in content.pop("components")]
    head = [
        f'  "{key}": {json.dumps(value, ensure_ascii=False)},' for key, value in content.items()
    ]
    return "\n".join(["{", *head, '  "components": [', ",\n".join(rows), "  ]", "}", ""])


def from_dict(content: Any, **settings: Any) -> Scenario:
    """Build a scenario from the content of a scenario file. `settings` replace the file's own."""
    if not isinstance(content, dict):
        raise InputError('A scenario file holds one JSON object, with a list of "components".')
    version = checks.whole(content.get("version", VERSION), "version", 1)
    if version > VERSION:
        raise InputError(f"This scenario has version {version}; upgrade Anomaly Lab to open it.")
    checks.known_keys(content, ("version", *SETTINGS, "components"))
    rows = content.get("components", [])
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError("components must be a list of objects, one for each component.")
    check_count(len(rows))
    own = _given({name: content.get(name) for name in SETTINGS})
    if settings.get("test", own.get("test")) != own.get("test"):
        own.pop("boundaries", None)  # they belonged to the other test
    return Scenario(components=components_from(rows), **(own | settings))


def components_from(rows: Iterable[Mapping[str, Any]]) -> list[Component]:
    """Build a component from each row of fields."""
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
    """Return a table with every field of every component. A field that is not set is NaN."""
    table = pd.DataFrame(to_dict(scenario)["components"], columns=FIELDS)
    return table.astype(dict.fromkeys(NUMBER_FIELDS, float) | {"origin": "str"})


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def parse_json(text: str) -> Any:
    """Parse a scenario's JSON, with a message that says where it breaks."""
    check_json(text, _MOST_JSON_VALUES)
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
