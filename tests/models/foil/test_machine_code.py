"""Other processors get the same values, from vector instructions."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.models.foil import samples
from tests.models.foil.helpers import axes, foil

AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}


def values():
    points = {k: np.r_[v, samples.large_angles(500)[k]] for k, v in samples.usual(500).items()}
    results = [
        foil(points, ["CT", "CP", "alpha_max"]),
        foil(samples.usual(2001), ["CT"], aspect_ratio=np.linspace(1, 20, 2001)),
        foil(axes(Sh=np.linspace(0, 6, 70), delta0=np.linspace(-1, 1, 30)), ["CT"]),
    ]
    return np.concatenate([v.values.ravel() for found in results for v in found.data_vars.values()])


def assembly():
    from kernels.foil import programs
    from kernels.foil.case import Case
    from kernels.simd.program import compiled

    foil(outputs=["CT"])
    kernel = compiled(
        programs.scattered, Case(False, "published", True, ("CT",), ()), programs.by_trapezoids
    )
    return kernel.inspect_asm(kernel.signatures[0])


def elsewhere(function, folder, environment):
    """The result of one of this module's functions in a process that compiles afresh."""
    module = "tests.models.foil.test_machine_code"
    code = f"import numpy, {module}; numpy.save({str(folder / 'out')!r}, {module}.{function}())"
    environment = os.environ | environment | {"NUMBA_CACHE_DIR": str(folder)}
    subprocess.run(
        [sys.executable, "-c", code], env=environment, cwd=Path(__file__).parents[3], check=True
    )
    return np.load(folder / "out.npy")


def test_a_generic_processor_gives_the_same_values(tmp_path):
    generic = elsewhere("values", tmp_path, {"NUMBA_CPU_NAME": "generic"})
    np.testing.assert_allclose(generic, values(), rtol=1e-12, atol=1e-12)


def width():
    from kernels.simd.lanes import WIDTH

    return [WIDTH, foil(Sh=np.linspace(0.2, 2, 6), outputs=["CT"])["CT"].values.sum()]


def test_processors_that_share_a_cache_each_get_their_own_width(tmp_path):
    """Six points are padded for eight lanes and not for four, so a foreign kernel would overrun."""
    own, generic = (elsewhere("width", tmp_path, e) for e in ({}, {"NUMBA_CPU_NAME": "generic"}))
    assert generic[0] == 4 and generic[1] == pytest.approx(own[1], rel=1e-12)


def has_avx2():
    from llvmlite import binding

    return platform.machine() == "x86_64" and binding.get_host_cpu_features().get("avx2", False)


@pytest.mark.skipif(not has_avx2(), reason="needs a processor with AVX2")
def test_an_avx2_build_is_vectorised(tmp_path):
    kernel = elsewhere("assembly", tmp_path, AVX2).item().partition(".Lfunc_end0")[0]
    arithmetic = re.findall(r"\tv(?:fn?m(?:add|sub)\d+|add|sub|mul|div|sqrt)([ps])d\t(.*)", kernel)
    wide = [kind == "p" and "%ymm" in operands for kind, operands in arithmetic]
    assert len(wide) > 1000 and np.mean(wide) > 0.99
    assert "vsqrtpd" in kernel and "%zmm" not in kernel and "\tcall" not in kernel
