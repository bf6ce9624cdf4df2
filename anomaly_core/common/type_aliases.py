"""Type names shared across the core."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any  # a number or an array; the result has the same shape
Progress: TypeAlias = Callable[[float], object]  # told the share of the work that is done


def no_progress(share: float) -> None:
    """Ignore a report of progress. This is the default `progress` callback."""
