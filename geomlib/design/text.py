"""Small text files, in the encodings that editors and spreadsheets save."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from ..errors import GearwrightError, Notice
from .keys import shown
from .limits import LARGEST_FILE

_ACCENTED = "À-ÖØ-öø-ÿŒœŠšŽž"
_SIGNS = "°µ±²³×·–—‘’“”„«»…€§½¼¾\u00a0"
# No tense consonant, none of the three rarest vowels, and a final of k, n, l, m, p or ng if any.
_USUAL_SYLLABLE = re.compile(
    "[^\u1101\u1104\u1108\u110a\u110d][^\u1164\u116b\u1170][\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
# The code pages whose text can pass for each of the two that are told: Central European, Turkish, Baltic and
# Vietnamese; simplified and traditional Chinese.
_RIVALS = {"cp1252": ("cp1250", "cp1254", "cp1257", "cp1258"), "cp949": ("cp936", "cp950")}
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


def decode(data: bytes, errors: str = "strict", encoding: str = "utf-8-sig") -> str:
    """Return text with plain line ends. It is in `encoding`, unless a mark or its zero bytes show UTF-16 or UTF-32."""
    if data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    try:
        return data.decode(encoding, errors).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError:
        if encoding.startswith(("utf-16", "utf-32")):
            raise GearwrightError("is damaged or cut short, or is not text. Save it again as UTF-8.") from None
        raise


def decode_legacy(data: bytes) -> tuple[str, list[Notice]]:
    """Return text that is UTF-8, or makes sense in just one of the Western European and the Korean code page.

    A warning comes with it if it would make sense in some further code page too, with other letters.
    """
    with suppress(UnicodeDecodeError):
        return decode(data), []
    line = data.count(b"\n", 0, next(index for index, byte in enumerate(data) if byte > 127)) + 1
    pages = [
        page for page, sound in (("cp1252", _is_western), ("cp949", _is_korean)) if sound(decode(data, "replace", page))
    ]
    if len(pages) != 1:
        raise GearwrightError(
            f"line {line} is not UTF-8, and its code page cannot be told. Save the file as UTF-8, or start it with a "
            "line such as: # coding: cp1251"
        )
    text = decode(data, encoding=pages[0])
    return text, _ambiguity(data, text, pages[0])


def _ambiguity(data: bytes, text: str, page: str) -> list[Notice]:
    readings = {other: decode(data, "replace", other) for other in _RIVALS[page]}
    rivals = {other: reading for other, reading in readings.items() if reading != text and "\ufffd" not in reading}
    for number, lines in enumerate(zip(*(each.split("\n") for each in (text, *rivals.values())), strict=True), 1):
        own, *others = (" ".join(re.findall(r"[\w ]*[^\x00-\x7f][\w ]*", line)).strip()[:40] for line in lines)
        named = [f"{shown(word)} in {other}" for other, word in zip(rivals, others, strict=True) if word != own]
        if named:
            message = (
                f"line {number} is not UTF-8, and was read as {shown(own)} in the code page {page}. It could also be "
                f"{' or '.join(named)}. Save the file as UTF-8, or start it with a line such as: # coding: {page}"
            )
            return [Notice("code_page", message)]
    return []


def _is_western(text: str) -> bool:
    """Accents stand singly or in short runs within words, and signs are the usual ones."""
    odd = re.search(f"[^\\x00-\\x7f{_ACCENTED}{_SIGNS}]|[^\\x00-\\x7f]{{4}}", text)
    return not odd and not re.search(f"(?<![A-Za-z{_ACCENTED}])[{_ACCENTED}]{{2,3}}(?![A-Za-z{_ACCENTED}])", text)


def _is_korean(text: str) -> bool:
    """All are syllables that take two bytes in EUC-KR, and most are of usual sounds, which Chinese read so is not."""
    letters = re.sub(f"[\\x00-\\x7f{_SIGNS}]", "", text)
    if not letters or not all("가" <= each <= "힣" and len(each.encode("euc-kr")) == 2 for each in set(letters)):
        return False
    return 3 * sum(not _USUAL_SYLLABLE.fullmatch(unicodedata.normalize("NFD", each)) for each in letters) <= len(
        letters
    )
