"""The peer in plain Numba: a loop over points and nodes that calls the C library."""

import math

import numba
import numpy as np

from benchmarks.foil.problem import COS_TAU, NODES, SIN_TAU, formulas
from sweep.core.declaration import Array

_jit = numba.njit(fastmath=True, error_model="numpy")
_constants, _integrand = formulas(math, _jit)


@_jit
def thrust_at(
    Sh: float, h0: float, theta0: float, phi: float, X: float, delta0: float, phi_flap: float
) -> float:
    known, total = _constants(Sh, h0, theta0, phi, X, delta0, phi_flap), 0.0
    for node in range(NODES):
        total += _integrand(SIN_TAU[node], COS_TAU[node], known)
    return total / NODES


@_jit
def thrust(
    Sh: Array, h0: Array, theta0: Array, phi: Array, X: Array, delta0: Array, phi_flap: Array
) -> Array:
    CT = np.empty(Sh.size)
    for i in range(Sh.size):
        CT[i] = thrust_at(Sh[i], h0[i], theta0[i], phi[i], X[i], delta0[i], phi_flap[i])
    return CT
