"""Checks on single values, with messages that name the field."""

import difflib
import math
from collections.abc import Collection
from numbers import Real

from anomaly_core.common.errors import InputError, LimitError
from anomaly_core.common.limits import MAX_PRICE


def number(value: object, field: str, least: float = -math.inf, most: float = math.inf) -> float:
    """Return the value as a float. Raise `InputError` unless it is a number within the range."""
    if isinstance(value, bool) or not isinstance(value, (float, Real)):
        got = "is missing" if value is None else f"is {_shown(value)}"
        raise InputError(f"{field} {got}; it must be a number.")
    amount: float = value  # type: ignore[assignment]
    if amount != amount or abs(amount) > 1e300:
        raise InputError(f"{field} is {_shown(value)}; it must be a finite number.")
    if not least <= amount <= most:
        allowed = f"at least {least:g}" if math.isinf(most) else f"from {least:g} to {most:g}"
        raise InputError(f"{field} is {float(amount):g}; it must be {allowed}.")
    return float(amount)


def whole(value: object, field: str, least: int, most: float = math.inf) -> int:
    """Return the value as an integer. Raise `InputError` unless it is whole and in range."""
    amount = number(value, field, least)
    if amount != int(amount):
        raise InputError(f"{field} is {amount:g}; it must be a whole number.")
    if amount > most:
        raise LimitError(f"{field} is {amount:,.0f}; the limit is {most:,.0f}.")
    return value if isinstance(value, int) else int(amount)


def price(value: object, field: str) -> float:
    """Return `value` as a price: a number from 0 to `MAX_PRICE`."""
    if isinstance(value, float) and math.isnan(value):
        raise InputError(f"{field} is NaN; give a price, or leave it out if there is none.")
    amount = number(value, field)
    if amount < 0:
        raise InputError(f"{field} is {amount:g}; a price cannot be negative.")
    if amount > MAX_PRICE:
        raise InputError(
            f"{field} is {amount:g}; a price can be at most {MAX_PRICE:g}. Use a larger cost unit."
        )
    return amount


def choice(value: object, field: str, options: Collection[str]) -> str:
    """Return the option that matches the value, ignoring case and spacing."""
    word = (
        value.strip().lower().replace(" ", "_").replace("-", "_") if isinstance(value, str) else ""
    )
    if word not in options:
        raise InputError(f"{field} is {_shown(value)}; choose from {', '.join(options)}.")
    return word


def known_keys(keys: Collection[str], allowed: Collection[str]) -> None:
    """Raise `InputError` for a key that is not allowed, and suggest the nearest allowed one."""
    for key in keys:
        if key not in allowed:
            near = difflib.get_close_matches(key.lower(), allowed, 1)
            hint = f'Did you mean "{near[0]}"?' if near else f"The fields are {', '.join(allowed)}."
            raise InputError(f"{_shown(key)} is not a field. {hint}")


def _shown(value: object) -> str:
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else text[:39] + "…"
