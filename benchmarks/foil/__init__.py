"""The foil's thrust beside five peers, and its other outputs and methods beside each other."""

from benchmarks.foil import arithmetic, methods, peers
from benchmarks.harness import Comparison


def compare(quick: bool = False) -> list[Comparison]:
    count = 2**15 if quick else 2**22
    return [*peers.compare(count), *methods.compare(count // 4), *arithmetic.compare(2**13)]
