"""Matching the names that users type to the names that are declared."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from sweep.errors import InputError

_GREEK = {
    "α": "alpha", "β": "beta", "δ": "delta", "θ": "theta", "λ": "lambda", "μ": "mu",
    "ρ": "rho", "σ": "sigma", "φ": "phi", "ω": "omega",
}  # fmt: skip


def _fold(name: str) -> str:
    """A name without its case, spacing and typography: `Θ₀`, `theta_0` and `Theta 0` agree."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", "".join(_GREEK.get(c, c) for c in plain))


def _spellings(declared: Iterable[object]) -> dict[str, str]:
    """Spelling → name, for names or for declarations with a `name` and maybe a `symbol`."""
    pairs = [(str(getattr(d, "name", d)), getattr(d, "symbol", "")) for d in declared]
    return {symbol: name for name, symbol in pairs if symbol} | {name: name for name, _ in pairs}


def find_name(typed: str, declared: Iterable[object]) -> str | None:
    """The declared name that `typed` means, if exactly one does."""
    spellings = _spellings(declared)
    if typed in spellings:
        return spellings[typed]
    names = {name for spelling, name in spellings.items() if _fold(spelling) == _fold(typed)}
    return names.pop() if len(names) == 1 else None


def close_name(typed: str, declared: Iterable[object], cutoff: float = 0.6) -> str | None:
    """The declared name that `typed` most likely misspells."""
    folded = {_fold(spelling): name for spelling, name in _spellings(declared).items()}
    close = difflib.get_close_matches(_fold(typed), folded, n=1, cutoff=cutoff)
    return folded[close[0]] if close else None


def match_name(typed: object, declared: Iterable[object], kind: str) -> str:
    """The declared name that `typed` means, or an error that suggests one."""
    declared = list(declared)
    if name := find_name(str(typed), declared):
        return name
    close = close_name(str(typed), declared)
    hint = f" Did you mean {close!r}?" if close else ""
    known = ", ".join(str(getattr(d, "name", d)) for d in declared) or "none"
    raise InputError(f"Unknown {kind} {typed!r}.{hint} Choose from: {known}.")
