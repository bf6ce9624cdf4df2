"""A property that is worked out once, without making threads wait for each other."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class cached_property(Generic[Value]):
    """A property that is computed once for each instance, without a lock.

    This is how `functools.cached_property` works from Python 3.12. In 3.11 it holds one lock for
    all instances, so users would queue. Two threads may both compute the value, which is harmless.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value
