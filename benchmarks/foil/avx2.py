"""On a processor with AVX-512, the main rows again with both sides compiled for AVX2."""

import json
import os
import subprocess
import sys
from dataclasses import asdict, replace
from pathlib import Path

from benchmarks.foil import methods, peers
from benchmarks.harness import Comparison
from kernels.simd.lanes import WIDTH

_AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}


def compare(count: int) -> list[Comparison]:
    """In a process of its own, since Numba chooses its processor once."""
    if WIDTH < 8:
        return []
    command = [sys.executable, "-c", f"import {__name__} as rows; rows.print_here({count})"]
    printed = subprocess.check_output(
        command, env=os.environ | _AVX2, cwd=Path(__file__).parents[2]
    )
    rows = (Comparison(**fields) for fields in json.loads(printed))
    return [replace(row, case=f"{row.case}, AVX2") for row in rows]


def print_here(count: int) -> None:
    rows = [*peers.compare(count, [peers.IN_C]), methods.power(count // 2)]
    print(json.dumps([asdict(row) for row in rows]))
