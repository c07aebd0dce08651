"""Written by scripts/derive_series.py. Change that script, not this file.

Time is shifted so that ϑ = ϑ0·sin τ. For harmonic heave V = V_cos·cos τ + V_sin·sin τ, and
1 + V² = (1 + Sh²h0²/2)·(1 + e_cos·cos 2τ + e_sin·sin 2τ). R is the second factor to the power −1/2.
ShX is Sh·X, a prime is d/dτ, and `total` is the total angle Θ.
"""

from kernels.simd.lanes import Real


def normal_rate_by_pitch(theta0: Real, V_cos: Real, ShX: Real) -> Real:
    """⟨vn'·sin ϑ⟩, 2014 (38)."""
    return (-0.5 * theta0**2 + 0.0625 * theta0**4 - 0.0026041667 * theta0**6) * ShX + (
        -0.5 * theta0 + 0.125 * theta0**3 - 0.020833333 * theta0**5
    ) * V_cos


def normal_rate_by_attack(
    theta0: Real, V_cos: Real, V_sin: Real, ShX: Real, e_cos: Real, e_sin: Real
) -> Real:
    """⟨vn'·vn·cos ϑ·R⟩, 2014 (39)–(50)."""
    return (
        (-0.125 * theta0**2 + 0.072916667 * theta0**4 - 0.019856771 * theta0**6) * e_sin
        + (-0.05859375 * theta0**2 + 0.034179688 * theta0**4 - 0.0086873372 * theta0**6) * e_sin**3
        + (0.02734375 * theta0**4 - 0.011914063 * theta0**6) * (e_cos * e_sin)
        + (-0.05859375 * theta0**2 + 0.034179688 * theta0**4 - 0.011169434 * theta0**6)
        * (e_cos**2 * e_sin)
        + (-0.125 * theta0**4 + 0.020833333 * theta0**6) * ShX
        + (-0.00390625 * theta0**4 - 0.000390625 * theta0**6) * (ShX * e_sin**2)
        + (0.25 * theta0**2 - 0.083333333 * theta0**4 + 0.013020833 * theta0**6) * (ShX * e_cos)
        + (0.1171875 * theta0**2 - 0.0390625 * theta0**4 + 0.0043945313 * theta0**6)
        * (ShX * e_cos * e_sin**2)
        + (-0.04296875 * theta0**4 + 0.008203125 * theta0**6) * (ShX * e_cos**2)
        + (0.1171875 * theta0**2 - 0.0390625 * theta0**4 + 0.0066731771 * theta0**6)
        * (ShX * e_cos**3)
        + (0.125 * theta0**2 - 0.03125 * theta0**4 + 0.0016276042 * theta0**6) * (ShX**2 * e_sin)
        + (0.05859375 * theta0**2 - 0.014648438 * theta0**4 + 0.00071207682 * theta0**6)
        * (ShX**2 * e_sin**3)
        + (-0.01171875 * theta0**4 + 0.0009765625 * theta0**6) * (ShX**2 * e_cos * e_sin)
        + (0.05859375 * theta0**2 - 0.014648438 * theta0**4 + 0.00091552734 * theta0**6)
        * (ShX**2 * e_cos**2 * e_sin)
        + (0.25 * theta0 - 0.22916667 * theta0**3 + 0.086588542 * theta0**5) * (V_sin * e_sin)
        + (0.1171875 * theta0 - 0.10742188 * theta0**3 + 0.037882487 * theta0**5)
        * (V_sin * e_sin**3)
        + (-0.0859375 * theta0**3 + 0.051953125 * theta0**5) * (V_sin * e_cos * e_sin)
        + (0.1171875 * theta0 - 0.10742188 * theta0**3 + 0.048706055 * theta0**5)
        * (V_sin * e_cos**2 * e_sin)
        + (0.125 * theta0**3 - 0.041666667 * theta0**5) * (ShX * V_sin)
        + (-0.01171875 * theta0**3 + 0.00390625 * theta0**5) * (ShX * V_sin * e_sin**2)
        + (-0.25 * theta0 + 0.125 * theta0**3 - 0.03125 * theta0**5) * (ShX * V_sin * e_cos)
        + (-0.1171875 * theta0 + 0.05859375 * theta0**3 - 0.009765625 * theta0**5)
        * (ShX * V_sin * e_cos * e_sin**2)
        + (0.05859375 * theta0**3 - 0.01953125 * theta0**5) * (ShX * V_sin * e_cos**2)
        + (-0.1171875 * theta0 + 0.05859375 * theta0**3 - 0.016276042 * theta0**5)
        * (ShX * V_sin * e_cos**3)
        + (-0.125 + 0.15625 * theta0**2 - 0.079752604 * theta0**4 + 0.020849609 * theta0**6)
        * (V_sin**2 * e_sin)
        + (
            -0.05859375
            + 0.073242188 * theta0**2
            - 0.034891764 * theta0**4
            + 0.0083770752 * theta0**6
        )
        * (V_sin**2 * e_sin**3)
        + (0.05859375 * theta0**2 - 0.047851563 * theta0**4 + 0.015637207 * theta0**6)
        * (V_sin**2 * e_cos * e_sin)
        + (-0.05859375 + 0.073242188 * theta0**2 - 0.04486084 * theta0**4 + 0.013961792 * theta0**6)
        * (V_sin**2 * e_cos**2 * e_sin)
        + (-0.125 * theta0**3 + 0.052083333 * theta0**5) * V_cos
        + (0.01953125 * theta0**3 - 0.0091796875 * theta0**5) * (V_cos * e_sin**2)
        + (0.25 * theta0 - 0.14583333 * theta0**3 + 0.046223958 * theta0**5) * (V_cos * e_cos)
        + (0.1171875 * theta0 - 0.068359375 * theta0**3 + 0.013549805 * theta0**5)
        * (V_cos * e_cos * e_sin**2)
        + (-0.06640625 * theta0**3 + 0.028710938 * theta0**5) * (V_cos * e_cos**2)
        + (0.1171875 * theta0 - 0.068359375 * theta0**3 + 0.024373372 * theta0**5)
        * (V_cos * e_cos**3)
        + (0.25 * theta0 - 0.0625 * theta0**3 + 0.010416667 * theta0**5) * (ShX * V_cos * e_sin)
        + (0.1171875 * theta0 - 0.029296875 * theta0**3 + 0.0032552083 * theta0**5)
        * (ShX * V_cos * e_sin**3)
        + (-0.0703125 * theta0**3 + 0.015625 * theta0**5) * (ShX * V_cos * e_cos * e_sin)
        + (0.1171875 * theta0 - 0.029296875 * theta0**3 + 0.009765625 * theta0**5)
        * (ShX * V_cos * e_cos**2 * e_sin)
        + (0.125 * theta0**2 - 0.072916667 * theta0**4 + 0.019856771 * theta0**6) * (V_cos * V_sin)
        + (-0.03515625 * theta0**2 + 0.020507813 * theta0**4 - 0.0052124023 * theta0**6)
        * (V_cos * V_sin * e_sin**2)
        + (-0.25 + 0.1875 * theta0**2 - 0.077473958 * theta0**4 + 0.017871094 * theta0**6)
        * (V_cos * V_sin * e_cos)
        + (
            -0.1171875
            + 0.087890625 * theta0**2
            - 0.021362305 * theta0**4
            + 0.0018615723 * theta0**6
        )
        * (V_cos * V_sin * e_cos * e_sin**2)
        + (0.08203125 * theta0**2 - 0.047851563 * theta0**4 + 0.012658691 * theta0**6)
        * (V_cos * V_sin * e_cos**2)
        + (-0.1171875 + 0.087890625 * theta0**2 - 0.041300456 * theta0**4 + 0.01054891 * theta0**6)
        * (V_cos * V_sin * e_cos**3)
        + (0.125 - 0.03125 * theta0**2 + 0.0068359375 * theta0**4 - 0.00099283854 * theta0**6)
        * (V_cos**2 * e_sin)
        + (
            0.05859375
            - 0.014648438 * theta0**2
            + 0.00071207682 * theta0**4
            + 0.00031026204 * theta0**6
        )
        * (V_cos**2 * e_sin**3)
        + (-0.05859375 * theta0**2 + 0.020507813 * theta0**4 - 0.0037231445 * theta0**6)
        * (V_cos**2 * e_cos * e_sin)
        + (
            0.05859375
            - 0.014648438 * theta0**2
            + 0.010681152 * theta0**4
            - 0.0027923584 * theta0**6
        )
        * (V_cos**2 * e_cos**2 * e_sin)
    )


def pitch_acceleration_by_pitch(theta0: Real) -> Real:
    """⟨ϑ''·sin ϑ⟩, in 2014 (53)."""
    return -0.5 * theta0**2 + 0.0625 * theta0**4 - 0.0026041667 * theta0**6


def pitch_acceleration_by_attack(
    theta0: Real, V_cos: Real, V_sin: Real, ShX: Real, e_cos: Real, e_sin: Real
) -> Real:
    """⟨ϑ''·vn·cos ϑ·R⟩, 2014 (53)–(55)."""
    return (
        (0.5 * theta0**2 - 0.25 * theta0**4 + 0.041666667 * theta0**6)
        + (0.09375 * theta0**2 - 0.0390625 * theta0**4 + 0.00546875 * theta0**6) * e_sin**2
        + (0.125 * theta0**2 - 0.083333333 * theta0**4 + 0.015625 * theta0**6) * e_cos
        + (0.05859375 * theta0**2 - 0.0390625 * theta0**4 + 0.0068359375 * theta0**6)
        * (e_cos * e_sin**2)
        + (0.09375 * theta0**2 - 0.0546875 * theta0**4 + 0.01015625 * theta0**6) * e_cos**2
        + (0.05859375 * theta0**2 - 0.0390625 * theta0**4 + 0.0074869792 * theta0**6) * e_cos**3
        + (0.125 * theta0**2 - 0.03125 * theta0**4 + 0.0016276042 * theta0**6) * (ShX * e_sin)
        + (0.05859375 * theta0**2 - 0.014648438 * theta0**4 + 0.00071207682 * theta0**6)
        * (ShX * e_sin**3)
        + (-0.01171875 * theta0**4 + 0.0009765625 * theta0**6) * (ShX * e_cos * e_sin)
        + (0.05859375 * theta0**2 - 0.014648438 * theta0**4 + 0.00091552734 * theta0**6)
        * (ShX * e_cos**2 * e_sin)
        + (-0.5 * theta0 + 0.375 * theta0**3 - 0.10416667 * theta0**5) * V_sin
        + (-0.09375 * theta0 + 0.05859375 * theta0**3 - 0.013671875 * theta0**5)
        * (V_sin * e_sin**2)
        + (-0.125 * theta0 + 0.125 * theta0**3 - 0.0390625 * theta0**5) * (V_sin * e_cos)
        + (-0.05859375 * theta0 + 0.05859375 * theta0**3 - 0.017089844 * theta0**5)
        * (V_sin * e_cos * e_sin**2)
        + (-0.09375 * theta0 + 0.08203125 * theta0**3 - 0.025390625 * theta0**5)
        * (V_sin * e_cos**2)
        + (-0.05859375 * theta0 + 0.05859375 * theta0**3 - 0.018717448 * theta0**5)
        * (V_sin * e_cos**3)
        + (0.125 * theta0 - 0.0625 * theta0**3 + 0.013020833 * theta0**5) * (V_cos * e_sin)
        + (0.05859375 * theta0 - 0.029296875 * theta0**3 + 0.0056966146 * theta0**5)
        * (V_cos * e_sin**3)
        + (-0.0234375 * theta0**3 + 0.0078125 * theta0**5) * (V_cos * e_cos * e_sin)
        + (0.05859375 * theta0 - 0.029296875 * theta0**3 + 0.0073242188 * theta0**5)
        * (V_cos * e_cos**2 * e_sin)
    )


def heave_flap_with_pitch(
    theta0: Real, V_cos: Real, V_sin: Real, ShX: Real, e_cos: Real, e_sin: Real
) -> Real:
    """⟨sin τ·Vy/R⟩, 2014 (56)."""
    return (
        (0.125 * theta0 - 0.03125 * theta0**3 + 0.0016276042 * theta0**5) * (ShX * e_sin)
        + 0.5 * V_sin
        - 0.125 * (V_sin * e_cos)
        + 0.125 * (V_cos * e_sin)
    )


def heave_flap_ahead(
    theta0: Real, V_cos: Real, V_sin: Real, ShX: Real, e_cos: Real, e_sin: Real
) -> Real:
    """⟨cos τ·Vy/R⟩, 2014 (56)."""
    return (
        (0.5 * theta0 - 0.0625 * theta0**3 + 0.0026041667 * theta0**5) * ShX
        + (0.125 * theta0 - 0.00032552083 * theta0**5) * (ShX * e_cos)
        + 0.125 * (V_sin * e_sin)
        + 0.5 * V_cos
        + 0.125 * (V_cos * e_cos)
    )


def attack_flap_with_pitch(total: Real) -> Real:
    """⟨sin τ·V·√(1+V²)⟩, harmonic attack."""
    return (
        0.5 * total
        + 0.3125 * total**3
        + 0.15885417 * total**5
        + 0.075141059 * total**7
        + 0.034261746 * total**9
        + 0.015274415 * total**11
        + 0.006706365 * total**13
        + 0.0029121295 * total**15
        + 0.0012540067 * total**17
    )


def attack_flap_ahead(theta0: Real, total: Real) -> Real:
    """⟨cos²τ·cos ϑ·√(1+V²)⟩, harmonic attack."""
    return (
        (0.5 - 0.0625 * theta0**2 + 0.0026041667 * theta0**4 - 5.4253472e-5 * theta0**6)
        + (0.0625 - 0.015625 * theta0**2 + 0.00081380208 * theta0**4 - 1.8988715e-5 * theta0**6)
        * total**2
        + (
            0.013020833
            - 0.0040690104 * theta0**2
            + 0.00023735894 * theta0**4
            - 5.9339735e-6 * theta0**6
        )
        * total**4
        + (
            0.0033094618
            - 0.0011583116 * theta0**2
            + 7.2394477e-5 * theta0**4
            - 1.8960458e-6 * theta0**6
        )
        * total**6
        + (
            0.00093926324
            - 0.00035222371 * theta0**2
            + 2.3062267e-5 * theta0**4
            - 6.2460306e-7 * theta0**6
        )
        * total**8
        + (
            0.00028551455
            - 0.00011216643 * theta0**2
            + 7.594602e-6 * theta0**4
            - 2.1096117e-7 * theta0**6
        )
        * total**10
        + (
            9.0919138e-5
            - 3.69359e-5 * theta0**2
            + 2.564993e-6 * theta0**4
            - 7.2674803e-8 * theta0**6
        )
        * total**12
        + (
            2.9939129e-5
            - 1.2474637e-5 * theta0**2
            + 8.8362014e-7 * theta0**4
            - 2.5437549e-8 * theta0**6
        )
        * total**14
        + (
            1.0111561e-5
            - 4.2974133e-6 * theta0**2
            + 3.0928353e-7 * theta0**4
            - 9.0207697e-9 * theta0**6
        )
        * total**16
    )


def attack_heave_with_pitch(total: Real) -> Real:
    """⟨sin τ·V⟩, harmonic attack."""
    return (
        0.5 * total
        + 0.125 * total**3
        + 0.041666667 * total**5
        + 0.014756944 * total**7
        + 0.0053819444 * total**9
        + 0.0019994213 * total**11
        + 0.0007524526 * total**13
        + 0.00028589765 * total**15
        + 0.00010943273 * total**17
    )
