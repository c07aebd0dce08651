"""The words on a picture. All of them are plain text, never mathtext."""

import re
import textwrap
from typing import Any

from sweep.analysis.display import in_words, shown_unit
from sweep.analysis.eligibility import Screen
from sweep.core.declaration import Parameter

_POWERS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_MEANING = 42
_LONGEST_TEXT = 40


def literal(text: str) -> str:
    """`text` such that Matplotlib draws it as it is."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", text).replace("$", r"\$")


def symbol(declared: Parameter) -> str:
    return declared.symbol or declared.name


def unit_suffix(declared: Parameter) -> str:
    """Such as ` [m s⁻¹]`, and nothing for a pure number."""
    unit = shown_unit(declared)
    return "" if unit == "1" else f" [{_with_powers(unit)}]"


def _with_powers(unit: str) -> str:
    return re.sub(r"(?<=[A-Za-z])-?\d+\b", lambda power: power[0].translate(_POWERS), unit)


def meaning(declared: Parameter, longest: int = _LONGEST_MEANING) -> str:
    """The first phrase of a variable's meaning if that is short, and else its name."""
    phrase = re.split(r"[,:;.]\s|\s\(", declared.meaning)[0].strip()
    return phrase if 0 < len(phrase) <= longest else declared.name.replace("_", " ")


def axis_label(declared: Parameter) -> str:
    """Such as `pitch amplitude, θ₀ [deg]`."""
    words, sign = meaning(declared), symbol(declared)
    is_wordy = sign == declared.name and len(sign) > 5
    name = words if is_wordy or sign in words.split() else f"{words}, {sign}"
    return literal(name + unit_suffix(declared))


def value_label(declared: Parameter, value: Any) -> str:
    """A value alone: a tick or a legend's entry."""
    if isinstance(value, str):
        text = " ".join(value.split()) or "(blank)"
        return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
    return _with_powers(in_words(declared, value, 4)).replace("-", "−").replace("inf", "∞")


def equation(declared: Parameter, value: Any) -> str:
    return f"{symbol(declared)} = {value_label(declared, value)}"


def conditions(screen: Screen) -> list[str]:
    """The slice, the constraints and the flags allowed, in words."""
    result = screen.result
    held = [n for n in result.varying if result.variables[n].size == 1]
    parts = [equation(result.declared(n), result.variables[n].values.item()) for n in held]
    parts += dict.fromkeys(test.text for test in result.filters if test.names[0] not in held)
    parts += [c.text.replace(">=", "≥").replace("<=", "≤") for c in screen.constraints]
    return [*parts, f"allowing {', '.join(screen.allowed)}"] if screen.allowed else parts


def paragraph(parts: list[str], width: int) -> str:
    """Phrases joined by dots, and broken into lines between them."""
    whole = " · ".join(p.replace(" ", "\xa0") if len(p) < width else p for p in parts)
    return literal(textwrap.fill(whole, width).replace("\xa0", " "))
