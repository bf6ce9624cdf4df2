"""All the classes of this server, found by their codes."""

import secrets
import threading
import time
from collections.abc import Callable

from anomaly_core import InputError
from anomaly_lab.classroom import limits
from anomaly_lab.classroom.room import Room

# There is no 0, O, 1, I or L to misread from a projector. 31¹⁰ is about 8 × 10¹⁴.
CODE_ALPHABET, CODE_LENGTH = "23456789ABCDEFGHJKMNPQRSTUVWXYZ", 10


class Registry:
    """The classes that have been started, and have neither been ended nor outlived their time."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock = clock
        self._rooms: dict[str, Room] = {}
        self._lock = threading.Lock()

    def start(self, key: str, site: str) -> Room:
        """Start a class that the browser with this key leads, or return the one that it leads."""
        with self._lock:
            now = self._clock()
            self._rooms = {code: room for code, room in self._rooms.items() if now < room.expires}
            for room in self._rooms.values():
                if room.is_led_by(key):
                    return room
            if len(self._rooms) >= limits.MAX_CLASSES:
                raise InputError(
                    f"This server already has {limits.MAX_CLASSES} classes, which is its limit. "
                    "Try again when one has ended."
                )
            code = "".join(secrets.choice(CODE_ALPHABET) for _ in range(CODE_LENGTH))
            self._rooms[code] = Room(code, key, site, now + 3600 * limits.LIFETIME_HOURS)
            return self._rooms[code]

    def find(self, code: str) -> Room | None:
        """Return the running class with this code. Case, spaces and hyphens do not matter."""
        room = self._rooms.get("".join(code.replace("-", " ").split()).upper())
        return room if room and self._clock() < room.expires else None

    def end(self, room: Room, key: str) -> None:
        """End a class at its lecturer's request, and forget it."""
        room.check_lecturer(key)
        with self._lock:
            self._rooms.pop(room.code, None)


CLASSES = Registry()
