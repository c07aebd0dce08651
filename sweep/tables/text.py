"""The text of a user's file, however it was saved."""

import codecs
import logging
import re
from pathlib import Path

from sweep.core.errors import InputError

MAX_BYTES = 250_000_000

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive, not text. Name a text file",
    b"\xd0\xcf\x11\xe0": "an Excel workbook, not text. Name a text file",
    b"\x89HDF": "a NetCDF result, not text. `sweep export` writes it as CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF document. Save its text as a plain file",
    b"{\\rtf": "rich text. Save it as plain text",
}
_SAMPLE = 65536
_log = logging.getLogger(__name__)


def read_text(path: Path, data: bytes | None = None) -> str:
    """The file's text, with "\\n" for every newline and without a byte-order mark.

    Reads UTF-8, UTF-16 and UTF-32, and with a notice Windows-1251 and 1252. `data` is its
    content, if that has been read already.
    """
    data = read_bytes(path) if data is None else data
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{path} is {what}.")
    text = _decode(data, path).replace("\ufeff", "")  # Joined files have marks in the middle.
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # A terminal's colours.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_bytes(path: Path) -> bytes:
    try:
        with open(path, "rb") as file:
            # A pipe has no size to ask for, so the read is bounded too.
            if Path(path).stat().st_size <= MAX_BYTES:
                data = file.read(MAX_BYTES + 1)
                if len(data) <= MAX_BYTES:
                    return data
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    raise InputError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB. Split it into parts.")


def _decode(data: bytes, path: Path) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data[:_SAMPLE]) or "utf-8"
    _refuse_binary(data[:_SAMPLE].decode(encoding, "replace"), path)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        around = data[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE]
    if marked or encoding != "utf-8" or _is_mostly_utf8(around):
        raise InputError(
            f"{path}, line {line}: a character is not valid {encoding.upper()}, unlike the rest. "
            "Retype it, and save the file as UTF-8."
        )
    page = _code_page(around)
    _log.info("%s is not UTF-8: read as %s. If its text looks wrong, save it as UTF-8.", path, page)
    return data.decode(page, "replace")


def _unmarked_utf16(sample: bytes) -> str | None:
    """Digits and separators leave a zero in every other byte, and next to none in the rest."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 10, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(sample: str, path: Path) -> None:
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", sample))
    if controls > max(2, len(sample) / 50):
        raise InputError(f"{path} is not a text file. Save it as plain text in UTF-8.")


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= text.count("\ufffd")


def _code_page(sample: bytes) -> str:
    """Cyrillic words are all high bytes, while Western accents stand among plain letters."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]{2,}", sample)
    accented = [word for word in words if not word.isascii()]
    cyrillic = sum(min(word) >= 0xC0 for word in accented)
    return "Windows-1251" if 2 * cyrillic > len(accented) else "Windows-1252"
