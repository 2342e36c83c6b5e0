"""Small text files, in the encodings that editors and spreadsheets mark."""

import codecs
from pathlib import Path

from ..errors import GearwrightError
from .limits import LARGEST_FILE

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, what: str) -> bytes:
    """Return the content of a file that should hold a `what`."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (FileNotFoundError, ValueError):
        raise GearwrightError(f"there is no such file. Give the path of a {what}.") from None
    except OSError as error:
        raise GearwrightError(f"cannot be read ({error.strerror}). Give the path of a {what}.") from None
    if len(data) > LARGEST_FILE:
        raise GearwrightError(f"is larger than {LARGEST_FILE >> 20} MB, which no {what} is.")
    return data


def decode(data: bytes, errors: str = "strict") -> str:
    """Return text with plain line ends. Without a mark it is UTF-8, unless its zero bytes show UTF-16."""
    unmarked = "utf-8-sig"
    if data.count(0) > len(data) // 4:
        unmarked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), unmarked)
    try:
        return data.decode(encoding, errors).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise GearwrightError(f"line {line} is not UTF-8 text. Save the design as UTF-8.") from None
