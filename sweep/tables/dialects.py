"""What other programs put around a table, taken off. Every line keeps its number."""

import re
from collections.abc import Sequence

from sweep.core.errors import InputError
from sweep.tables.headers import is_usual_unit
from sweep.tables.layout import HEADER_WITHIN

_XFOIL = re.compile(r"\s*alpha([\s,;]+)CL[\s,;]+CD[\s,;]+CDp\b", re.I)
_AERODYN = re.compile(r"\s*\d+\s+NumAlf\b", re.I)
_TECPLOT = re.compile(r"\s*VARIABLES\s*=", re.I)
_TECPLOT_RECORD = re.compile(r"\s*(ZONE\b|(DATASET|VAR)?AUXDATA\b|\w+\s*=)", re.I)
_BRACKETED_ROW = re.compile(r"[-+.\deE\s()\[\];]*")
_LIST = re.compile(r"^\s*\(\s*$|[(\[]\s*[-+]?[\d.]\S*\s+[-+]?[\d.]")
_R_HEADER = re.compile(r'"[^"]*"(?:([ \t;])"[^"]*")*')


def as_plain_table(lines: list[str]) -> list[str]:
    """The lines of an AeroDyn, Tecplot, OpenFOAM or R file as a header above rows."""
    for rewrite in (_aerodyn, _tecplot, _brackets, _row_names):
        lines = rewrite(lines)
    return lines


def section_polar(lines: list[str]) -> list[str] | None:
    """The angle, lift and drag of a polar from XFOIL or XFLR5, or None for any other table.

    Both write degrees without saying so. XFLR5 has names of two words, and more cells than names.
    """
    at = _first(_XFOIL, lines)
    if at is None or not re.search(r"(?i)xtr|-----", "".join(lines[at : at + 2])):
        return None
    found = _XFOIL.match(lines[at])
    separator = (found[1].strip() if found else "") or None
    rows = ["\t".join(line.split(separator)[:3]) for line in lines[at + 1 :]]
    return [""] * at + ["alpha [deg]\tCL\tCD", *rows]


def _first(pattern: re.Pattern[str], lines: Sequence[str]) -> int | None:
    return next((i for i, line in enumerate(lines[:HEADER_WITHIN]) if pattern.match(line)), None)


def _aerodyn(lines: list[str]) -> list[str]:
    """The remarks beside the settings mention Cl and Cd, and could pass for a header."""
    if (at := _first(_AERODYN, lines)) is None:
        return lines
    for number, line in enumerate(lines[at + 1 :], at + 2):
        if _AERODYN.match(line):
            raise InputError(f"row {number}: a second table begins. Keep one Reynolds number's.")
    return [""] * (at + 1) + lines[at + 1 :]


def _tecplot(lines: list[str]) -> list[str]:
    """VARIABLES may run over several lines. Zones follow each other as rows of one table."""
    if (at := _first(_TECPLOT, lines)) is None:
        return lines
    end = at + 1
    while end < len(lines) and lines[end].lstrip(" \t,").startswith('"'):
        end += 1
    listed = " ".join(lines[at:end]).partition("=")[2]
    names = re.findall(r""""[^"]*"|'[^']*'|[^\s,"']+(?: ?[\[(][^\])]*[\])])?""", listed)
    plain = [""] * at + ["\t".join(name.strip("\"'") for name in names)] + [""] * (end - at - 1)
    for number, line in enumerate(lines[end:], end + 1):
        is_record = _TECPLOT_RECORD.match(line)
        if is_record and re.search(r"(?i)\b(F|DATAPACKING)\s*=\s*(FE)?BLOCK", line):
            raise InputError(f"row {number}: the zone is packed by BLOCK. Write it by POINT.")
        plain.append("" if is_record else re.sub(r",\s|,$" if " " in line else ",", " ", line))
    return plain


def _brackets(lines: list[str]) -> list[str]:
    """OpenFOAM puts vectors and rows in brackets, and a list's length above them."""
    if not any(_BRACKETED_ROW.fullmatch(x) and _LIST.search(x) for x in lines[:HEADER_WITHIN]):
        return lines
    plain = []
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        if following.strip() == "(" and line.strip().isdigit():
            line = ""
        elif re.fullmatch(r"\s*(//|#|/\*)\s*\(.*\)\s*(\*/)?", line):
            line = "# " + line[line.index("(") + 1 : line.rindex(")")]
        elif re.match(r"[\s(\[]*[-+.\d)\]]|\s*\(\s*$", line):
            line = " ".join(re.sub(r"[()\[\];]", " ", line).split())
        elif line.lstrip().startswith("#"):
            line = re.sub(r"(?<= )\(([^()]* [^()]*)\)", _parts, " ".join(line.split()))
        plain.append(line)
    return plain


def _parts(bracket: re.Match[str]) -> str:
    """The names of a vector's parts lose their brackets, and a unit keeps them."""
    return bracket[0] if is_usual_unit(bracket[1]) else bracket[1]


def _row_names(lines: list[str]) -> list[str]:
    """R's write.table numbers the rows, and gives that column no name."""
    header = _R_HEADER.fullmatch(lines[0])
    if not header or len(lines) < 2 or not (row := re.match(r'"\d+"([ \t;])', lines[1])):
        return lines
    names, cells = (re.findall(rf'"[^"]*"|[^{row[1]}]+', line) for line in lines[:2])
    return [f'"row"{row[1]}{lines[0]}', *lines[1:]] if len(cells) == len(names) + 1 else lines
