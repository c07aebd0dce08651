"""The words on a picture. All of them are plain text, never mathtext."""

import re
import textwrap
from typing import Any

from sweep.analysis.display import in_words, shown_unit
from sweep.core.declaration import Parameter

_POWERS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_TEXT = 40
_FACTOR = r"(?:deg|rad|[kM]?(?:m|s|g|N|Pa|W|Hz|J))[²³]?"
_IN_PARENTHESES = re.compile(rf"\(({_FACTOR}(?:[· ]{_FACTOR})*)((?:/{_FACTOR})*)\)$")


def literal(text: str) -> str:
    """`text` such that Matplotlib draws it as it is."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", text).replace("$", r"\$")


def symbol(declared: Parameter) -> str:
    """Or else the name. An underscore between words is a space, but that of `v_max` stays."""
    text = declared.symbol or declared.name
    return re.sub(r"(?<=[a-z]{2})_(?!max|min)(?=[a-z]{2})", " ", text)


def unit_suffix(declared: Parameter) -> str:
    """Such as ` [m s⁻¹]`, and nothing for a pure number."""
    unit = shown_unit(declared)
    return "" if unit == "1" else f" [{_with_powers(unit)}]"


def _with_powers(unit: str) -> str:
    return re.sub(r"(?<=[A-Za-z])(?<!\de)-?\d+\b", lambda power: power[0].translate(_POWERS), unit)


def in_our_style(label: str) -> str:
    """A label of a model's own picture: `speed (m/s)` becomes `speed [m s⁻¹]`."""

    def bracketed(found: re.Match[str]) -> str:
        below = [re.sub(r"([²³]|(?<![²³]))$", r"⁻\1", f, count=1) for f in found[2].split("/")[1:]]
        factors = [*found[1].split("·"), *(f + "¹" * f.endswith("⁻") for f in below)]
        return f"[{' '.join(factors)}]"

    return _IN_PARENTHESES.sub(bracketed, label)


def meaning(declared: Parameter, longest: int) -> str:
    """The first phrase of a variable's meaning if that is short, and else its name."""
    phrase = re.split(r"[,:;.]\s|\s\(", declared.meaning)[0].strip()
    return phrase if 0 < len(phrase) <= longest else declared.name.replace("_", " ")


def axis_label(declared: Parameter) -> str:
    """Such as `θ₀ [deg]`."""
    return literal(symbol(declared) + unit_suffix(declared))


def number(value: float, digits: int = 4) -> str:
    return f"{value:.{digits}g}".replace("-", "−")


def value_label(declared: Parameter, value: Any, digits: int = 4) -> str:
    """A value alone: a tick or a legend's entry."""
    if isinstance(value, str | bool):
        text = " ".join(str(value).split()) or "(blank)"
        return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
    if 1 <= abs(value) < 1e7 and not declared.is_angle:
        digits = max(digits, len(f"{abs(value):.0f}"))  # 40000, and not 4e+04.
    words = _with_powers(in_words(declared, value, digits))
    return words.replace("-", "−").replace("inf", "∞")


def equation(declared: Parameter, value: Any) -> str:
    return f"{symbol(declared)} = {value_label(declared, value)}"


def paragraph(parts: list[str], width: int) -> str:
    """Phrases joined by dots, and broken into lines between them."""
    whole = "\xa0· ".join(p.replace(" ", "\xa0") if len(p) < width - 2 else p for p in parts)
    lines = textwrap.fill(whole, max(width, 12), break_on_hyphens=False)
    return literal(lines.replace("\xa0·\n", "\n").replace("\xa0", " "))
