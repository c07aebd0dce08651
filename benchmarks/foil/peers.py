"""`sweep.evaluate` on scattered points, beside the ways a user would otherwise write it."""

import ctypes
import math
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy.integrate import quad

import sweep
from benchmarks.foil import problem
from benchmarks.foil.problem import COS_TAU, SIN_TAU, formulas, usual_points
from benchmarks.harness import Comparison, elapsed, paired_times
from sweep.core.declaration import Array

Thrust = Callable[..., Array]

_TOLERANCE = 1e-8
_BATCH = 1024
"""Points. NumPy's temporaries then stay in the cache."""
_JAX_BATCH = 8192
_PROCESSOR = os.environ.get("NUMBA_CPU_NAME", "native")
"""C is compiled for the processor that the product is."""


def _with_quad() -> Thrust:
    constants, integrand = formulas(math)

    def at(tau: float, known: tuple) -> float:
        return integrand(math.sin(tau), math.cos(tau), known)

    def thrust(*columns: Array) -> Array:
        points = (constants(*point) for point in np.transpose(columns).tolist())
        limits = {"epsabs": _TOLERANCE, "epsrel": _TOLERANCE}
        return np.array([quad(at, 0, math.pi, (known,), **limits)[0] for known in points]) / math.pi

    return thrust


def _in_batches(xp: object, size: int, wrap: Callable = lambda f: f) -> Thrust:
    constants, integrand = formulas(xp)

    @wrap
    def batch(*columns: Array) -> Array:
        return integrand(SIN_TAU[:, None], COS_TAU[:, None], constants(*columns)).mean(axis=0)

    def thrust(*columns: Array) -> Array:
        starts = range(0, columns[0].size, size)
        return np.concatenate([batch(*(c[i : i + size] for c in columns)) for i in starts])

    return thrust


def _with_jax() -> Thrust:
    import jax

    jax.config.update("jax_enable_x64", True)
    return _in_batches(jax.numpy, _JAX_BATCH, jax.jit)


def _with_drjit() -> Thrust:
    """The nodes are unrolled into one kernel, in which a sine and its cosine share their work."""
    import drjit as dr

    if not dr.has_backend(dr.JitBackend.LLVM):
        raise OSError("Dr.Jit finds no LLVM library")
    dr.set_thread_count(1)
    waves = {"sin": lambda x: dr.sincos(x)[0], "cos": lambda x: dr.sincos(x)[1]}
    constants, integrand = formulas(SimpleNamespace(log=dr.log, sqrt=dr.sqrt, **waves))
    nodes = list(zip(SIN_TAU.tolist(), COS_TAU.tolist(), strict=True))

    def thrust(*columns: Array) -> Array:
        known = constants(*map(dr.llvm.Float64, columns))
        CT = sum(integrand(s, c, known) for s, c in nodes) / len(nodes)
        del known  # What is still named would be written to memory too.
        return CT.numpy()

    return thrust


def _with_numba() -> Thrust:
    from benchmarks.foil.scalar import thrust

    return thrust


def _with_c() -> Thrust:
    if not (compiler := shutil.which("gcc")):
        raise OSError("gcc is not installed")
    names = ("SIN_TAU", "COS_TAU", "F_FIT", "G_FIT", "PHI1", "PHI2", "PHI3", "PHI4", "CD", "NODES")
    macros = [f"-D{n}={','.join(map(str, np.ravel(getattr(problem, n))))}" for n in names]
    flags = ["-O3", f"-march={_PROCESSOR}", "-ffast-math", "-fopenmp-simd", "-fPIC"]
    flags += ["-mprefer-vector-width=512"] * (platform.machine() == "x86_64")
    with tempfile.TemporaryDirectory() as folder:
        source, code, library = Path(__file__).with_name("thrust.c"), f"{folder}/o", f"{folder}/so"
        subprocess.run([compiler, *flags, *macros, "-c", source, "-o", code], check=True)
        # Linked apart, as -ffast-math at this step would flush the whole process's subnormals.
        subprocess.run([compiler, "-shared", code, "-o", library, "-lmvec", "-lm"], check=True)
        function = ctypes.CDLL(library).thrust
    function.argtypes = [ctypes.c_size_t] + [np.ctypeslib.ndpointer(np.float64, flags="C")] * 8

    def thrust(*columns: Array) -> Array:
        CT = np.empty(columns[0].size)
        function(CT.size, *columns, CT)
        return CT

    return thrust


class _Peer(NamedTuple):
    name: str
    build: Callable[[], Thrust]
    share: int
    """A slow peer is timed on one point in so many."""


IN_C = _Peer(f"C, -O3 -march={_PROCESSOR} -ffast-math, libmvec", _with_c, 1)
_PEERS = (
    _Peer("scipy.integrate.quad in a loop", _with_quad, 2048),
    _Peer("NumPy, 16 nodes, cache-sized batches", lambda: _in_batches(np, _BATCH), 16),
    _Peer("JAX jit, float64", _with_jax, 16),
    _Peer("Dr.Jit, LLVM back end, float64", _with_drjit, 1),
    _Peer("scalar Numba, libm", _with_numba, 16),
    IN_C,
)


def compare(count: int, peers: Sequence[_Peer] = _PEERS) -> list[Comparison]:
    points = usual_points(count)

    def ours() -> Array:
        return sweep.evaluate("foil", **points)["CT"].values

    first = elapsed(lambda: sweep.evaluate("foil"))
    exact = sweep.evaluate("foil", **points, tolerance=1e-12)["CT"].values
    ready = [found for peer in peers if (found := _prepare(peer, points, exact))]
    seconds, *theirs = paired_times([ours, *(call for _, call, *_ in ready)])
    return [
        Comparison(
            "foil CT, scattered points",
            peer.name,
            seconds / count,
            their_seconds / (count // peer.share),
            difference=max(error, checked_error("foil-sweep", ours(), exact)),
            note=f"compiling or loading: {first:.1f} s, the baseline {start:.1f} s",
        )
        for (peer, _, error, start), their_seconds in zip(ready, theirs, strict=True)
    ]


def one_point(calls: int) -> Comparison:
    from benchmarks.foil.scalar import thrust_at

    point = {name: column.item() for name, column in usual_points(1).items()}
    function, numbers = sweep.function("foil", "CT"), tuple(point.values())
    error = checked_error("sweep.function", function(**point)["CT"], thrust_at(*numbers))
    ours, theirs = paired_times(
        [
            lambda: [function(**point) for _ in range(calls)],
            lambda: [thrust_at(*numbers) for _ in range(calls)],
        ]
    )
    case, baseline = "foil CT, one point through sweep.function", "scalar Numba's call"
    return Comparison(case, baseline, ours / calls, theirs / calls, "call", difference=error)


def _prepare(peer: _Peer, points: dict[str, Array], exact: Array) -> tuple | None:
    """The peer, a call that runs it, its error, and the seconds that only its first run takes."""
    columns = [column[: exact.size // peer.share] for column in points.values()]
    start = time.perf_counter()
    try:
        thrust = peer.build()
    except (ImportError, OSError, subprocess.CalledProcessError) as missing:
        print(f"Skipped {peer.name}: {missing}.", file=sys.stderr)
        return None
    found = thrust(*columns)
    first = time.perf_counter() - start
    again = elapsed(lambda: thrust(*columns), time.perf_counter)
    error = checked_error(peer.name, found, exact[: found.size])
    return peer, lambda: thrust(*columns), error, max(0.0, first - again)


def largest_error(found: Array, exact: Array) -> float:
    return float(np.max(abs(found - exact) / np.maximum(1, abs(exact))))


def checked_error(name: str, found: Array, exact: Array) -> float:
    if not (error := largest_error(found, exact)) <= _TOLERANCE:
        raise RuntimeError(f"{name} is off by {error:.1e}, so its time would mean nothing.")
    return error
