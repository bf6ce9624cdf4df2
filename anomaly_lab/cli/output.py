"""Printing a command's result, as JSON or as tables, and its notices."""

import json
import math
import os
import re
import sys
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import pandas as pd

from anomaly_core.common import format_number

CHARACTERISTIC_COLUMNS = [
    "expected_samples_normal",
    "expected_samples_abnormal",
    "false_alarm",
    "miss",
    "method",
]
_HEADINGS = {
    "expected_samples": "E[N]",
    "expected_samples_normal": "E[N|H0]",
    "expected_samples_abnormal": "E[N|H1]",
    "samples_margin": "E[N] ±",
    "samples_normal_margin": "E[N|H0] ±",
    "samples_abnormal_margin": "E[N|H1] ±",
    "p_abnormal": "P(abnormal)",
    "expected_cost_method": "method",
}


class Output(NamedTuple):
    """What a command returns.

    Attributes
    ----------
    data : dict
        The result as `--json` prints it. A DataFrame becomes a list of records.
    blocks : list of str or pandas.DataFrame
        The paragraphs and tables that are printed otherwise.
    status : int
        The exit status.
    unrepeatable : bool
        Whether the result cannot be computed again, as with a live search. Such a result is saved
        to a file if it cannot be printed.
    """

    data: dict[str, Any]
    blocks: list[str | pd.DataFrame]
    status: int = 0
    unrepeatable: bool = False


def print_result(output: Output, as_json: bool) -> None:
    """Print a command's result to standard output."""
    if as_json:
        text = _json(output.data)
    else:
        text = "\n\n".join(b if isinstance(b, str) else _table(b) for b in output.blocks)
    try:
        print(text, flush=True)
    except OSError:
        if not output.unrepeatable:
            raise
        _discard(sys.stdout)
        _save_unprinted(_json(output.data))


def print_notice(message: str, end: str = "\n") -> None:
    """Print to standard error. Work goes on if nobody is there to read it any more."""
    try:
        print(escape_controls(message), end=end, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def escape_controls(text: str) -> str:
    """Spell out the control characters in a user's text, so that no terminal obeys them."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: ascii(match[0])[1:-1], text)


def _discard(stream: TextIO) -> None:
    """Send a broken stream nowhere, or Python would fail to flush it on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _save_unprinted(text: str) -> None:
    name = f"anomaly-lab-{datetime.now():%Y%m%d-%H%M%S}-{os.getpid()}.json"
    for folder in (os.curdir, tempfile.gettempdir()):
        with suppress(OSError), (path := Path(folder, name)).open("x", encoding="utf-8") as file:
            file.write(text)
            print_notice(f"The result could not be printed, so it is saved as {path}.")
            return


def _json(data: dict[str, Any]) -> str:
    return json.dumps(_json_value(data), indent=2, allow_nan=False)


def _json_value(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, list):
        return [_json_value(item) for item in value]
    if isinstance(value, dict):
        return {key: _json_value(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _table(table: pd.DataFrame) -> str:
    if table.empty:
        return "(none)"
    cells = table.astype(object).map(_cell)
    cells.columns = [_HEADINGS.get(name, name.replace("_", " ")) for name in table]
    with pd.option_context("display.unicode.east_asian_width", True):
        return cells.map(" {}".format).rename(columns=" {}".format).to_string(index=False)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "-"
    return format_number(value, 5) if isinstance(value, float) else escape_controls(str(value))
