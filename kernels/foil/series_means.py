"""What the closed formulas of either motion law return."""

from typing import NamedTuple

from kernels.simd.lanes import Real


class SeriesMeans(NamedTuple):
    """Means over a cycle, with time shifted so that ϑ = ϑ0·sin τ."""

    alpha: Real
    """⟨vn·Vy⟩"""
    alphadot: Real
    """⟨v̇n·Vy/U⟩"""
    omega: Real
    """⟨ω·Vy⟩"""
    omegadot: Real
    """⟨ω̇·Vy/U⟩"""
    speed_heave_sin: Real
    """⟨U·Vy·sin τ⟩"""
    speed_heave_cos: Real
    """⟨U·Vy·cos τ⟩"""
    heave_sin: Real
    """⟨Vy·sin τ⟩"""
    heave_cos: Real
    """⟨Vy·cos τ⟩"""
    induced: Real
    """⟨vn²·cos ϑ⟩"""
    drag: Real
    """⟨U²·cos ϑ⟩"""
    suction_alphadot: Real
    """⟨v̇n·αc·cos ϑ⟩"""
    suction_omegadot: Real
    """⟨ω̇·αc·cos ϑ⟩"""
    suction_omega: Real
    """⟨vn·ω·cos ϑ⟩"""
