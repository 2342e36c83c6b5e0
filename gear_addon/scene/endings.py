"""Whether a file that Blender wrote is whole. On a full disk it cuts these three kinds short and reports success."""

import errno
import os
from pathlib import Path
from typing import BinaryIO

_PNG_END = b"IEND\xaeB`\x82"
_SEEK_TABLE_END = b"\xb1\xea\x92\x8f"


def check_whole(path: Path) -> None:
    """Raise OSError unless a compressed .blend, a .png or an .mp4 ends where its own structure says."""
    with path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        if size < 32 or not {".blend": _blend, ".png": _png, ".mp4": _mp4}[path.suffix.casefold()](file, size):
            raise OSError(errno.ENOSPC, f"Blender cut a {path.suffix} file short, as it does on a full disk")


def _read(file: BinaryIO, start: int, count: int) -> bytes:
    file.seek(start)
    return file.read(count)


def _png(file: BinaryIO, size: int) -> bool:
    return _read(file, size - len(_PNG_END), len(_PNG_END)) == _PNG_END


def _blend(file: BinaryIO, size: int) -> bool:
    """Zstandard frames are followed by a table of their sizes, with a head of 8 bytes and a foot of 9."""
    foot = _read(file, size - 9, 9)
    table = 8 * int.from_bytes(foot[:4], "little")
    if not foot.endswith(_SEEK_TABLE_END) or table + 17 > size:
        return False
    entries = _read(file, size - 9 - table, table)
    return sum(int.from_bytes(entries[at : at + 4], "little") for at in range(0, table, 8)) + table + 17 == size


def _mp4(file: BinaryIO, size: int) -> bool:
    """Boxes follow each other to the very end, and the index is among them."""
    start, kinds = 0, set[bytes]()
    while start < size:
        head = _read(file, start, 16)
        length = int.from_bytes(head[:4], "big")
        if (length := int.from_bytes(head[8:], "big") if length == 1 else length) < 8:
            return False
        start += length
        kinds.add(head[4:8])
    return start == size and b"moov" in kinds
