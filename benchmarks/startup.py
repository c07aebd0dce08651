"""Whole commands by the wall clock, against Python importing the libraries that they need."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

from benchmarks.harness import Comparison, best_times, elapsed
from sweep.models import model_names

_SLOWEST = "hull_section theory=nonlinear"


def _python(*arguments: str, **environment: str) -> Callable[[], object]:
    command, env = [sys.executable, *arguments], os.environ | environment
    return partial(subprocess.run, command, env=env, check=True, capture_output=True)


def compare(quick: bool = False) -> list[Comparison]:
    repeats, libraries = 1 if quick else 9, "import cyclopts, numba"
    helping = _python("-m", "sweep", "--help"), _python("-c", "import cyclopts")
    evaluating = _python("-m", "sweep", "eval", "foil"), _python("-c", libraries)
    evaluating[0]()
    wall = partial(best_times, repeats=repeats, clock=time.perf_counter)
    return [
        Comparison("sweep --help", "import cyclopts", *wall(helping), "run"),
        Comparison("sweep eval foil, warm", libraries, *wall(evaluating), "run"),
        *(_first_run(model) for model in (() if quick else [*model_names(), _SLOWEST])),
    ]


def _first_run(model: str) -> Comparison:
    with tempfile.TemporaryDirectory() as cache:
        first = _python("-m", "sweep", "eval", *model.split(), NUMBA_CACHE_DIR=cache)
        cold, warm = (elapsed(first, time.perf_counter) for _ in range(2))
    return Comparison(f"sweep eval {model}, compiling", "the same, warm", cold, warm, "run")
