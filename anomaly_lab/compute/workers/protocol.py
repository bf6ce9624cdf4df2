"""What the server and a worker say to each other, over the worker's standard input and output."""

import io
import pickle
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import IO, Any, NamedTuple

_LENGTH_BYTES = 8


class Message(IntEnum):
    """The kinds of message that the server and a worker exchange."""

    CALL = 1  # to the worker
    STOP = 2
    PROGRESS = 3  # from it; a call ends with exactly one of those below
    RESULT = 4
    ERROR = 5
    STOPPED = 6


class Call(NamedTuple):
    """A function for a worker to call, with its arguments and its memory limit."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    options: dict[str, Any]
    reports: bool  # whether the function takes `progress`
    most_bytes: int | None = None  # a cap on the worker's memory during the call


def send(pipe: IO[bytes], kind: Message, body: bytes = b"") -> None:
    pipe.write(bytes([kind]) + len(body).to_bytes(_LENGTH_BYTES))
    pipe.write(body)
    pipe.flush()


def messages(pipe: IO[bytes]) -> Iterator[tuple[Message, bytes]]:
    """Yield the messages from a pipe until the other side closes it."""
    while len(head := pipe.read(1 + _LENGTH_BYTES)) > _LENGTH_BYTES:
        length = int.from_bytes(head[1:])
        if len(body := pipe.read(length)) == length:
            yield Message(head[0]), body


def pack_result(result: Any, args: Sequence[Any]) -> bytes:
    """Pickle a result. An argument that it refers to, such as a fit's log, is not sent back."""
    places = {id(arg): place for place, arg in enumerate(args)}

    class Packer(pickle.Pickler):
        def persistent_id(self, part: Any) -> int | None:
            return places.get(id(part))

    Packer(packed := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(result)
    return packed.getvalue()


def unpack_result(body: bytes, args: Sequence[Any]) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return args[place]

    return Unpacker(io.BytesIO(body)).load()
