"""From a path or an upload to bytes, and from bytes to text."""

import codecs
import io
import os
import re
from itertools import filterfalse, islice
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.code_pages import guess_code_page

Source: TypeAlias = bytes | str | os.PathLike[str] | pd.DataFrame

SAMPLE_SIZE = 64 * 1024
SAMPLE_LINES = 200
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
OTHER_FORMATS = {
    (b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd"): "an archive of a kind that cannot be read",
    (b"\xd0\xcf\x11\xe0",): "an old xls workbook or a workbook with a password",
    (b"%PDF-",): "a PDF document",
}
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_bytes(source: Source) -> bytes:
    """Return the content of a file or an upload. Refuse it if it is over the size limit."""
    if isinstance(source, bytes):
        data = source
    elif not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A value of type {type(source).__name__} cannot be read. Give a file's path, its "
            "content as bytes, or a pandas DataFrame."
        )
    else:
        try:
            with Path(source).open("rb") as file:
                data = file.read(limits.MAX_FILE_BYTES + 1)
        except FileNotFoundError:
            raise InputError("There is no such file. Check the path.") from None
        except IsADirectoryError:
            raise InputError("This is a folder. Name a file inside it.") from None
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"The file cannot be opened: {cause}. Check the path.") from None
    limits.check_bytes("The file", len(data), limits.MAX_FILE_BYTES)
    return data


def decode(data: bytes, given: str | None = None) -> tuple[str, str, list[str]]:
    """Return the text without a byte-order mark, its encoding, and a notice if that was guessed."""
    for signatures, description in OTHER_FORMATS.items():
        if data.startswith(signatures):
            raise InputError(
                f"The file is {description}. Save its content as plain text, xlsx or zip."
            )
    encoding = given or _detect_encoding(data)
    try:
        text = data.decode(encoding).removeprefix("\ufeff")
        text.encode()  # A few codecs let through lone surrogates, which nothing later accepts.
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line} is not valid {encoding} text. Save the file as UTF-8, or name its "
            "encoding.",
            "encoding",
        ) from None
    # Fixed-width exports pad their cells with NUL, so only the other controls give binary away.
    text = text.replace("\0", "")
    sample = text[:SAMPLE_SIZE]
    if len(CONTROL_CHARACTER.findall(sample)) > 0.01 * len(sample):
        raise InputError("The file holds binary data, not text. Save it as plain text or xlsx.")
    if not text or text.isspace():
        raise InputError("The file is empty. Export or save it again.")
    guess = (
        f"The file is not Unicode, and its encoding is guessed to be {encoding}. "
        "If names look wrong, name the encoding."
    )
    return text, encoding, [] if given or encoding.startswith("utf") else [guess]


def _detect_encoding(data: bytes) -> str:
    for encoding, marks in BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    sample = data[:SAMPLE_SIZE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _is_utf8(data):
        return "utf-8"
    # Digits say nothing about an encoding and would drown the few names that do.
    lines = islice(filterfalse(bytes.isascii, io.BytesIO(data)), SAMPLE_LINES)
    words = re.findall(rb"[\x40-\xff]+", b"".join(line[:SAMPLE_SIZE] for line in lines))
    names = list(dict.fromkeys(filterfalse(bytes.isascii, words)))
    # A damaged UTF-8 file is still UTF-8: any code page would garble its sound names.
    if sum(map(_is_utf8, names)) >= len(names) / 2:
        return "utf-8"
    return guess_code_page(names)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
