"""Unpacking zip, tar, gzip, bzip2 and xz files, within a limit on their unpacked size."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from anomaly_core.common import InputError, LimitError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.xlsx import is_workbook

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED: dict[Any, Any] = {
    b"\x1f\x8b": gzip.open,
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DEEPEST = 3  # archives inside archives, as in a zip of .tar.gz files
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)


class File(NamedTuple):
    """A file's name and its content."""

    name: str
    data: bytes


class Unpacker:
    """Unpacks files. All that one unpacker yields shares the limits on size and number."""

    def __init__(self) -> None:
        self._bytes_left, self._files_left = limits.MAX_UNPACKED_BYTES, limits.MAX_FILES

    def files_in(self, file: File) -> list[File]:
        """Return the files inside an archive, or the file itself if it is not one."""
        try:
            files = list(self._unpack(file, _DEEPEST))
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(
                "The archive is damaged, cut short or protected by a password. Download it again, "
                "or unpack it yourself."
            ) from None
        if not files:
            raise InputError("The archive holds no files.")
        return files

    def _unpack(self, file: File, depth: int) -> Iterator[File]:
        if not is_archive(file.data):
            self._count(len(file.data), files=1)
            yield file
        elif not depth:
            raise InputError("The archive holds further archives, nested too deeply. Unpack it.")
        else:
            for member in self._members(file):
                yield from self._unpack(member, depth - 1)

    def _members(self, file: File) -> Iterator[File]:
        stream = io.BytesIO(file.data)
        if file.data.startswith(_ZIP):
            with zipfile.ZipFile(stream) as archive:
                parts = [
                    p
                    for p in archive.infolist()
                    if not p.filename.endswith("/") and _is_data(p.filename)
                ]
                self._check(sum(part.file_size for part in parts), len(parts))
                for part in parts:
                    with archive.open(part) as member:
                        yield File(part.filename, self._read(member))
        elif _is_tar(file.data):
            with tarfile.open(fileobj=stream, mode="r:") as tar:
                for entry in tar:
                    if entry.isfile() and _is_data(entry.name) and (own := tar.extractfile(entry)):
                        yield File(entry.name, self._read(own))
        else:
            opener = next(how for start, how in _COMPRESSED.items() if file.data.startswith(start))
            with opener(stream) as member:
                name = file.name.removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz")
                yield File(name, self._read(member))

    def _read(self, stream: IO[bytes]) -> bytes:
        """Read a member, but never more than the limit allows, whatever size it declares."""
        data = stream.read(self._bytes_left + 1)
        self._check(len(data), 1)
        # An archive that unpacks to nothing else would otherwise be free, however often it recurs.
        self._count(len(data) // 10 if is_archive(data) else 0, files=0)
        return data

    def _count(self, size: int, files: int) -> None:
        self._check(size, files)
        self._bytes_left, self._files_left = self._bytes_left - size, self._files_left - files

    def _check(self, size: int, files: int) -> None:
        used = limits.MAX_UNPACKED_BYTES - self._bytes_left
        limits.check_bytes("The unpacked data", used + size, limits.MAX_UNPACKED_BYTES)
        if files > self._files_left:
            raise LimitError(f"There are more files than the limit of {limits.MAX_FILES:,}.")


def is_archive(data: bytes) -> bool:
    """Return whether the data is an archive or a compressed file. A workbook is neither."""
    if data.startswith(_ZIP):
        return not is_workbook(data)
    return _is_tar(data) or any(map(data.startswith, _COMPRESSED))


def _is_tar(data: bytes) -> bool:
    return data[257:265] in (b"ustar\x0000", b"ustar  \0")


def _is_data(name: str) -> bool:
    """Whether a member is the user's own, and not something that an operating system added."""
    path = PurePosixPath(name)
    is_hidden = path.name.startswith(".") or path.name.lower() in ("thumbs.db", "desktop.ini")
    return not is_hidden and "__MACOSX" not in path.parts
