"""Wings driven by the orbital flow of sea waves (Ageev).

A wing at the speed v in a flow whose vertical velocity has the RMS value σ gives the thrust
½ρSσ²·r(μ), where μ = v/σ. `drag` is always the coefficient of a hull's drag, referred to S.
"""
