"""TOML as people type it: with θ₀ for a key, a Unicode minus, curly quotes or a bare 30°."""

import re
import tomllib
from pathlib import Path
from typing import Any

from sweep.core.errors import InputError
from sweep.tables.text import read_text

# Strings and comments come first, so that nothing inside them is touched.
_TOKEN = re.compile(
    r"""(?P<kept>"{3}[\s\S]*?"{3}|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\#.*)
      | (?P<fence>```.*)
      | [“”„«‘](?P<curly>[^“”»’"\n]*)[“”»’]
      | (?P<angle>[-−–+]?\d[\d.]*[^\S\n]*(?:[°º]|deg\b|rad\b))
      | (?P<key>[^\W\d]\w*(?:[^\S\n]+\w+)*)(?=[^\S\n]*=)
      | (?P<minus>[−–])
      | (?P<boolean>\b(?i:true|false)\b)
      | (?P<space>[^\S\n]|[\u200b\ufeff])""",
    re.VERBOSE,
)


def _mend(token: re.Match[str]) -> str:
    kind = str(token.lastgroup)
    text = token[kind]
    plain = {"kept": text, "minus": "-", "boolean": text.lower(), "space": " ", "fence": ""}
    return plain.get(kind, f'"{text}"')


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        pass
    try:
        return tomllib.loads(_TOKEN.sub(_mend, text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(path, text, str(error))) from None


def _explain(path: Path, text: str, error: str) -> str:
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
    if "overwrite" in error or "twice" in error or "Duplicate" in error:
        cure = "Give each key and section once."
    elif "\\" in line:
        cure = "Write a path with forward slashes, or in single quotes."
    elif re.search(r"\d,\d", line):
        cure = "Write decimals with a point: 0.5."
    else:
        cure = 'Write name = 0.5, name = "text", name = [1, 2] or name = { start = …, stop = … }.'
    reason = re.sub(r", column \d+", "", error)
    return f"{path} is not valid TOML: {reason}\n    {line.strip()[:200]}\n{cure}"
