"""A command's result, as JSON or as tables."""

import json
import math
import re
import sys
from typing import Any, NamedTuple

import pandas as pd

from anomaly_core.common import format_number

FIGURES = ["expected_samples_normal", "expected_samples_abnormal", "false_alarm", "miss", "method"]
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
    data: dict[str, Any]
    blocks: list[str | pd.DataFrame]
    status: int = 0


def emit(output: Output, as_json: bool) -> None:
    if as_json:
        text = json.dumps(_plain(output.data), indent=2, allow_nan=False)
    else:
        text = "\n\n".join(b if isinstance(b, str) else _table(b) for b in output.blocks)
    print(text, flush=True)


def complain(message: str) -> None:
    print(harmless(message), file=sys.stderr)


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return [_plain(row) for row in value.to_dict("records")]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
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
    return format_number(value, 5) if isinstance(value, float) else harmless(str(value))


def harmless(text: str) -> str:
    """Control characters in a user's names are spelled out, so the terminal does not obey them."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: ascii(match[0])[1:-1], text)
