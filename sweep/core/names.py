"""Matching the names that users type to the names that are declared."""

import difflib
import itertools
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from sweep.core.errors import InputError

DEGREES = "_deg"
"""Ends the name of an angle's second coordinate."""

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "η": "eta",
    "θ": "theta", "λ": "lambda", "μ": "mu", "ν": "nu", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "φ": "phi", "ψ": "psi", "ω": "omega",
}  # fmt: skip
_CYRILLIC_TWINS = dict(zip("авекмнорстух", "abekmhopctyx", strict=True))
_TO_LATIN = str.maketrans(_GREEK | _CYRILLIC_TWINS)
# Each is a quantity in its own right, however like a declared name it looks.
_NO_SLIPS = {
    "Re", "Fr", "Hs", "Tp", "Tz", "period", "time", "weight", "height", "width", "mach", "phase",
    "span", "beta", "zeta", "psi", "chi", "drag", "lift", "wing", "wind", "camber",
}  # fmt: skip


def _fold(name: str) -> str:
    """A name without its case, spacing and typography: `Θ₀`, `theta_0` and `Theta 0` agree."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(_TO_LATIN)
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", plain)


def _spellings(declared: Iterable[object]) -> dict[str, str]:
    """Spelling → name, for names or for declarations with a `name` and maybe a `symbol`."""
    others = {
        str(getattr(d, "name", d)): (getattr(d, "symbol", ""), *getattr(d, "aliases", ()))
        for d in declared
    }
    return {s: name for name in others for s in others[name] if s} | {name: name for name in others}


def find_name(typed: str, declared: Iterable[object]) -> str | None:
    """The declared name that `typed` means, if exactly one does."""
    spellings = _spellings(declared)
    if typed in spellings:
        return spellings[typed]
    names = {name for spelling, name in spellings.items() if _fold(spelling) == _fold(typed)}
    return names.pop() if len(names) == 1 else None


def close_name(typed: str, declared: Iterable[object]) -> str | None:
    """The declared name that `typed` is likely to misspell, shorten or lengthen."""
    declared, word = list(declared), _fold(typed)
    if (slip := misspelt_name(typed, declared)) or _is_no_slip(typed):
        return slip
    folded = {_fold(spelling): name for spelling, name in _spellings(declared).items()}
    begun = {
        name
        for spelling, name in folded.items()
        if (len(word) > 2 and spelling.startswith(word))
        or (len(spelling) > 3 and word.startswith(spelling))
    }
    close = difflib.get_close_matches(word, folded, n=1, cutoff=0.8)
    return folded[close[0]] if close else begun.pop() if len(begun) == 1 else None


def misspelt_name(typed: str, declared: Iterable[object]) -> str | None:
    """The declared name from which `typed` differs by no more than a slip of the hand.

    Stricter than `close_name`, for places where other names are welcome: `CT` is not `Cd`.
    """
    word = _fold(typed)
    slips = {_fold(s): name for s, name in _spellings(declared).items() if _slip(word, _fold(s))}
    closest = difflib.get_close_matches(word, slips, n=1, cutoff=0)
    return slips[closest[0]] if closest and not _is_no_slip(typed) else None


def _is_no_slip(typed: str) -> bool:
    return typed in _NO_SLIPS or typed.lower() in _NO_SLIPS


def _slip(typed: str, name: str) -> bool:
    """Swapped or doubled letters, a wrong last digit, and in a longer name an edit or two."""
    stems = [re.sub(r"(.)\1+", r"\1", re.sub(r"(?<=\D)\d$", "", word)) for word in (typed, name)]
    if sorted(stems[0]) == sorted(stems[1]) or typed == name.replace("0", "o"):
        return True
    pairs = ((typed, name), stems)
    return any(_edits(word, meant) <= (len(meant) > 2) + (len(meant) > 7) for word, meant in pairs)


def _edits(first: str, second: str) -> int:
    """The fewest insertions, deletions, changes and swaps of neighbours between two words."""
    cost = {(i, j): i + j for i in range(len(first) + 1) for j in range(len(second) + 1)}
    for i, j in itertools.product(range(1, len(first) + 1), range(1, len(second) + 1)):
        changed = cost[i - 1, j - 1] + (first[i - 1] != second[j - 1])
        cost[i, j] = min(cost[i - 1, j] + 1, cost[i, j - 1] + 1, changed)
        if min(i, j) > 1 and first[i - 2 : i] == second[j - 2 : j][::-1]:
            cost[i, j] = min(cost[i, j], cost[i - 2, j - 2] + 1)
    return cost[len(first), len(second)]


def match_name(typed: object, declared: Iterable[object], kind: str) -> str:
    """The declared name that `typed` means, or an error that suggests one."""
    declared = list(declared)
    if name := find_name(str(typed), declared):
        return name
    close = close_name(str(typed), declared)
    hint = f" Did you mean {close!r}?" if close else ""
    known = ", ".join(str(getattr(d, "name", d)) for d in declared) or "none"
    raise InputError(f"Unknown {kind} {typed!r}.{hint} Choose from: {known}.")


def by_declared_name(
    given: Mapping[str, Any], declared: Iterable[Any], kind: str
) -> dict[str, Any]:
    """`given` under the declared spelling of each key, in its own order."""
    declared = list(declared)
    named: dict[str, Any] = {}
    for typed, value in given.items():
        name = match_name(typed, declared, kind)
        if name in named:
            raise InputError(f"{name} is given twice, once as {typed!r}. Keep one.")
        named[name] = value
    return named
