"""Derive the closed formulas that the papers' scans do not give legibly, or at all.

    python -m scripts.derive_series        writes kernels/foil/series_derived.py

Time is shifted so that ϑ = ϑ0·sin τ. A quantity is then a polynomial in cos τ, sin τ and the
parameters, and its mean follows term by term from the means of cosᵐτ·sinⁿτ.
"""

import subprocess
import sys
from math import factorial, prod
from pathlib import Path

import sympy
from sympy import QQ, Expr, Rational, Symbol
from sympy.polys.rings import PolyElement, ring

TARGET = Path(__file__).parents[1] / "kernels" / "foil" / "series_derived.py"
PITCH_ORDER = 6
BINOMIAL_ORDER = 3
TOTAL_ANGLE_ORDER = 17

RING, cos, sin, theta0, V_cos, V_sin, ShX, e_cos, e_sin, total = ring(
    "cos, sin, theta0, V_cos, V_sin, ShX, e_cos, e_sin, total", QQ
)

HEADER = '''"""Written by scripts/derive_series.py. Change that script, not this file.

Time is shifted so that ϑ = ϑ0·sin τ. For harmonic heave V = V_cos·cos τ + V_sin·sin τ, and
1 + V² = (1 + Sh²h0²/2)·(1 + e_cos·cos 2τ + e_sin·sin 2τ). R is the second factor to the power −1/2.
ShX is Sh·X, a prime is d/dτ, and `total` is the total angle Θ.
"""

from kernels.simd.lanes import Real
'''


def taylor(function: Expr, argument: PolyElement, order: int) -> PolyElement:
    """The Taylor polynomial of a function of x, at a polynomial argument."""
    x = Symbol("x")
    coefficients = []
    for power in range(order + 1):
        coefficients.append(function.subs(x, 0) / factorial(power))
        function = sympy.expand(function.diff(x))
    return sum((RING(c) * argument**power for power, c in enumerate(coefficients)), RING.zero)


def prime(quantity: PolyElement) -> PolyElement:
    return quantity.diff(sin) * cos - quantity.diff(cos) * sin


def truncated(quantity: PolyElement) -> PolyElement:
    return RING({powers: c for powers, c in quantity.items() if powers[2] <= PITCH_ORDER})


def mean(quantity: PolyElement) -> Expr:
    """⟨cosᵐτ·sinⁿτ⟩ = (m−1)!!·(n−1)!!/(m+n)!! for even m and n, and otherwise 0."""
    result = RING.zero
    for (m, n, *rest), coefficient in truncated(quantity).items():
        if m % 2 == n % 2 == 0:
            weight = QQ(prod(range(1, m, 2)) * prod(range(1, n, 2)), prod(range(2, m + n + 1, 2)))
            result += RING({(0, 0, *rest): coefficient * weight})
    return result.as_expr()


def formulas() -> dict[str, tuple[str, Expr]]:
    """Each function's name, with its docstring and its value."""
    x = Symbol("x")
    pitch = theta0 * sin
    cos_pitch, sin_pitch = (taylor(f(x), pitch, PITCH_ORDER) for f in (sympy.cos, sympy.sin))
    V = V_cos * cos + V_sin * sin
    vn = V * cos_pitch - sin_pitch + ShX * prime(pitch)
    Vy = V + ShX * prime(pitch) * cos_pitch
    ripple = e_cos * (cos**2 - sin**2) + e_sin * 2 * sin * cos
    R = taylor((1 + x) ** Rational(-1, 2), ripple, BINOMIAL_ORDER)
    attack = truncated(vn * cos_pitch) * R
    speed = taylor(sympy.sqrt(1 + x), ripple, 1)

    tan_path = taylor(sympy.tan(x), total * sin, TOTAL_ANGLE_ORDER)
    sec_path = taylor(1 / sympy.cos(x), total * sin, TOTAL_ANGLE_ORDER - 1)
    sec_tan_path = taylor(sympy.sin(x) / sympy.cos(x) ** 2, total * sin, TOTAL_ANGLE_ORDER)
    means = {
        "normal_rate_by_pitch": ("⟨vn'·sin ϑ⟩, 2014 (38).", prime(vn) * sin_pitch),
        "normal_rate_by_attack": ("⟨vn'·vn·cos ϑ·R⟩, 2014 (39)–(50).", prime(vn) * attack),
        "pitch_acceleration_by_pitch": ("⟨ϑ''·sin ϑ⟩, in 2014 (53).", -pitch * sin_pitch),
        "pitch_acceleration_by_attack": ("⟨ϑ''·vn·cos ϑ·R⟩, 2014 (53)–(55).", -pitch * attack),
        "heave_flap_with_pitch": ("⟨sin τ·Vy/R⟩, 2014 (56).", sin * Vy * speed),
        "heave_flap_ahead": ("⟨cos τ·Vy/R⟩, 2014 (56).", cos * Vy * speed),
        "attack_flap_with_pitch": ("⟨sin τ·V·√(1+V²)⟩, harmonic attack.", sin * sec_tan_path),
        "attack_flap_ahead": (
            "⟨cos²τ·cos ϑ·√(1+V²)⟩, harmonic attack.",
            cos**2 * cos_pitch * sec_path,
        ),
        "attack_heave_with_pitch": ("⟨sin τ·V⟩, harmonic attack.", sin * tan_path),
    }
    return {name: (meaning, mean(value)) for name, (meaning, value) in means.items()}


def function_text(name: str, meaning: str, value: Expr) -> str:
    """A function whose terms each have a polynomial in theta0 as their coefficient."""
    arguments = [symbol for symbol in RING.symbols if value.has(symbol)]
    others = [symbol for symbol in arguments if symbol.name != "theta0"]
    terms = sympy.Poly(value, *others).terms() if others else [((), value)]
    groups = {prod(map(pow, others, powers)): factor for powers, factor in reversed(terms)}
    body = " + ".join(term_text(monomial, factor) for monomial, factor in groups.items())
    body = body.replace("+ -", "- ")
    signature = ", ".join(f"{symbol}: Real" for symbol in arguments)
    return f'def {name}({signature}) -> Real:\n    """{meaning}"""\n    return {body}\n'


def term_text(monomial: Expr, factor: Expr) -> str:
    text = sympy.sstr(factor.evalf(8), full_prec=False, order="rev-lex")
    factors = [f"({text})" if factor.is_Add else text]
    if monomial != 1:
        factors.append(f"({monomial})" if monomial.is_Mul else str(monomial))
    return " * ".join(factors)


def module_text() -> str:
    return "\n\n".join([HEADER, *(function_text(n, *entry) for n, entry in formulas().items())])


if __name__ == "__main__":
    TARGET.write_text(module_text(), encoding="utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", str(TARGET)], check=True)
