"""A scenario as one short token for a web address: a version, a dot, and packed JSON."""

import base64
import json
import zlib

from anomaly_core.common import MAX_COMPONENTS, MAX_LINK_LENGTH, InputError, LimitError
from anomaly_core.model import FIELDS, Scenario, check_count
from anomaly_core.storage.files import from_dict, to_dict

VERSION = "1"
_MOST_UNPACKED = 20_000_000
_MOST_VALUES = 2 * MAX_COMPONENTS * len(FIELDS)


def to_token(scenario: Scenario) -> str:
    """Pack a scenario into the token of a link."""
    content = to_dict(scenario)
    rows = content["components"]
    # Columns pack far better than rows.
    columns = {field: [row.get(field) for row in rows] for field in FIELDS}
    content["components"] = {f: v for f, v in columns.items() if any(x is not None for x in v)}
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
    token = f"{VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"
    if len(token) > MAX_LINK_LENGTH:
        raise LimitError(
            f"This scenario is too large for a link: it takes {len(token):,} characters, and the "
            f"limit is {MAX_LINK_LENGTH:,}. Share the scenario file instead."
        )
    return token


def from_token(token: str) -> Scenario:
    """Unpack the token of a link, or raise `InputError` if it is damaged or too large."""
    version, _, body = token.partition(".")
    if version.isdecimal() and version != VERSION:
        raise InputError("The link comes from a newer release of Anomaly Lab.")
    try:
        if version != VERSION or len(token) > MAX_LINK_LENGTH:
            raise ValueError
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(base64.urlsafe_b64decode(body + "=="), _MOST_UNPACKED)
        if not unpacker.eof:  # the checksum comes last
            raise ValueError
        if text.count(b",") + text.count(b"{") > _MOST_VALUES:
            raise LimitError(
                f"The link holds more than the limit of {MAX_COMPONENTS:,} components."
            )
        content = json.loads(text)
        columns = content["components"]
        check_count(max(map(len, columns.values())))
        rows = zip(*columns.values(), strict=True)
        content["components"] = [dict(zip(columns, row, strict=True)) for row in rows]
    except LimitError:
        raise
    except (ValueError, zlib.error, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("The link is damaged; it may have been cut short in copying.") from None
    return from_dict(content)
