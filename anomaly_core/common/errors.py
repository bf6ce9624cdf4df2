"""The exceptions whose messages are written for the user."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend.

    `option` names the `ReadOptions` field that settles an ambiguous file, if one does, so that
    a command can point to its flag and a page to its control.
    """

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option


class LimitError(InputError):
    """Valid input that asks for more work or memory than the stated limits allow."""
