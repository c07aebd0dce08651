"""The compiled special functions, against SciPy and exact limits."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from kernels.foil.theodorsen import theodorsen
from kernels.foil.total_angle import total_angle
from kernels.foil.wing import Hinge, kussner, lift_derivatives
from kernels.simd.elementary import angle, log, sincos
from kernels.simd.program import tabulate
from tests.models.foil import reference


def elementary(x):
    return *sincos(x), angle(*sincos(x)), log(abs(x) + 1e-300)


def test_elementary_functions_are_right_to_rounding():
    x = np.r_[np.linspace(-4 * np.pi, 4 * np.pi, 20001), 1e-200, -1e-9]
    sin, cos, arc, logarithm = tabulate(elementary, x, 4)
    np.testing.assert_allclose([sin, cos], [np.sin(x), np.cos(x)], rtol=0, atol=4e-16)
    np.testing.assert_allclose(arc, np.arctan2(sin, cos), rtol=1e-15)
    np.testing.assert_allclose(logarithm, np.log(abs(x) + 1e-300), rtol=5e-16, atol=5e-16)


@pytest.mark.parametrize("flap_chord", [0.0, 0.07, 0.3, 0.5, 1.0])
def test_the_six_derivatives_meet_scipy(flap_chord):
    Sh = np.r_[np.geomspace(1e-6, 1e3, 5001), np.nextafter(4, [0, 5])]
    hinge = Hinge(*tabulate(kussner, np.array([flap_chord]), 7))
    found = lift_derivatives(Sh, *tabulate(theodorsen, Sh, 2), hinge)
    expected = reference.prepared({"Sh": Sh, "flap_chord": flap_chord})
    for mode, value in found._asdict().items():
        exact = expected[f"Cy_{mode}"]
        assert (abs(value - exact) / np.maximum(1, abs(exact))).max() < 1e-12, mode


@pytest.mark.parametrize("flap_chord", [1e-6, 1e-3, 0.06, 0.062, 0.9])
def test_the_fourth_kussner_function_keeps_its_digits_for_a_short_flap(flap_chord):
    p, *_, Phi4 = tabulate(kussner, np.array([flap_chord]), 7)

    def slope(x):  # dΦ4/dp = 2·sin p·Φ3, and Φ3 = ∫ 2·sin²p dp.
        return 4 * math.sin(x) * quad(lambda t: math.sin(t) ** 2, 0, x)[0]

    assert p[0] == pytest.approx(2 * math.asin(math.sqrt(flap_chord)), rel=1e-15)
    assert Phi4[0] == pytest.approx(quad(slope, 0, p[0])[0], rel=1e-13, abs=0)


def test_theodorsens_function_is_finite_at_rest():
    F, G_Sh = tabulate(theodorsen, np.array([0.0, 5e-324]), 2)
    assert pytest.approx(1, abs=1e-15) == F and np.isfinite(G_Sh).all()


def test_the_total_angle_inverts_its_integral():
    angles = np.r_[0, 1e-9, np.linspace(0.05, 1.55, 16), 1.57]
    St = [
        quad(lambda t, a=a: math.tan(a * math.cos(t)), 0, np.pi / 2, epsrel=1e-13)[0]
        for a in angles
    ]
    np.testing.assert_allclose(
        tabulate(total_angle, np.array(St) / np.pi, 1)[0], angles, rtol=1e-12
    )
    assert tabulate(total_angle, np.array([0.45]), 1)[0][0] == pytest.approx(1.0336, abs=5e-5)
