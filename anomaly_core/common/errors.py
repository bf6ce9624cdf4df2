"""The exceptions whose messages are written for the user."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, and says how to correct it.

    Parameters
    ----------
    message : str
        The text for the user.
    option : str, optional
        The `ReadOptions` field that would settle an ambiguous file. A command then names its flag,
        and a page its control.

    Examples
    --------
    >>> from anomaly_core import Component
    >>> try:
    ...     Component(name="db", cost=1, prior=0.5, theta0=10, theta1=10)
    ... except InputError as error:
    ...     print(error)
    Component "db": theta0 and theta1 are both 10; they must differ.
    """

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option


class LimitError(InputError):
    """Valid input that needs more time or memory than docs/limits.md allows.

    Examples
    --------
    >>> issubclass(LimitError, InputError)
    True
    """
