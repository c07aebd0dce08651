"""Printing in any locale: what a terminal's encoding lacks is spelled out, as θ₀ is `theta0`."""

import codecs
import io
import unicodedata
from typing import Any

_HANDLER = "foil-sweep.spelled"
# Signs that would lose their meaning with their accent or their height, and some that have none.
_SPELLED = {
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "⁄": "/"},
    **{"−": "-", "–": "-", "—": "-", "→": "->", "°": " deg", "∞": "inf", "√": "sqrt", "∫": "int"},
    **{"‘": "'", "’": "'", "′": "'", "“": '"', "”": '"', "½": "(1/2)", "λ": "lambda"},
}


def spell_out_on(*streams: Any) -> None:
    codecs.register_error(_HANDLER, _replace)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _replace(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    before, character = error.object[error.start - 1 : error.start], error.object[error.start]
    if "\udc80" <= character <= "\udcff" and error.encoding[:6] not in ("utf-16", "utf-32"):
        return bytes([ord(character) - 0xDC00]), error.start + 1  # A byte of a file's name.
    power = "^" if _is_raised(character) and not _is_raised(before) else ""
    return power + _spelled(character), error.start + 1


def _is_raised(text: str) -> bool:
    return bool(text) and unicodedata.name(text, "").startswith("SUPERSCRIPT")


def _spelled(character: str) -> str:
    name = unicodedata.name(character, "").split()
    if character.isascii() or character in _SPELLED:
        return _SPELLED.get(character, character)
    if unicodedata.combining(character):
        return "'" if character == "\N{COMBINING DOT ABOVE}" else ""  # The dot is a rate.
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(map(_spelled, parts))
    if name[:1] == ["GREEK"]:
        return name[-1].title() if character.isupper() else name[-1].lower()
    if name[:1] == ["BRAILLE"]:  # The progress bar's spinner.
        return "*"
    return character.encode("ascii", "backslashreplace").decode()
