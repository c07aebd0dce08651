"""When the flow leaves the chine, and when it wets the side.

Water that reaches the chine fast leaves it along the bottom's tangent. Slow water would fall back
within an element or two, so it stays attached and climbs round the chine on to the side.
"""

from kernels.jit import inline
from kernels.seaplane.bottom import bottom, chine, project
from kernels.seaplane.layout import MAX_NODES, Record
from kernels.seaplane.plane import clip, length, scaled

_LEAVES, _RETURNS = 8.0, 2.0
"""The u²/(gΔ) above which the flow separates, and below which it is attached again."""
_LARGEST_POCKET = 0.02
"""Of b². A cavity that closes on the side is filled in if it is smaller, and else ends the run."""


@inline
def outflow(section: Record, flow: Record) -> float:
    """The speed at which the nearest water runs outwards along the bottom at the chine."""
    along = complex(1.0, bottom(section, flow, section.half_beam)[1])
    relative = flow.z_rate[flow.separated] - complex(0.0, flow.keel_rate)
    return (relative * along.conjugate()).real / length(along)


@inline
def _is_fast(section: Record, flow: Record, froude_squared: float) -> bool:
    speed = outflow(section, flow)
    return speed * abs(speed) > froude_squared * abs(flow.gravity) * flow.spacing


@inline
def separate(section: Record, flow: Record) -> None:
    """If fast water has come to the chine, join the surface to it."""
    arrived = flow.tip > section.half_beam - flow.spacing and flow.body_count == flow.bottom_count
    if not (arrived and flow.count < MAX_NODES and _is_fast(section, flow, _LEAVES)):
        return
    for k in range(flow.count, 0, -1):
        flow.z[k], flow.phi[k], flow.z_rate[k] = flow.z[k - 1], flow.phi[k - 1], flow.z_rate[k - 1]
    flow.z[0] = chine(section, flow)
    flow.phi[0] += (flow.z_rate[1].conjugate() * (flow.z[0] - flow.z[1])).real
    flow.count, flow.separated, flow.shed = flow.count + 1, 1, 0.0


@inline
def hug_side(section: Record, flow: Record) -> None:
    """Keep the first node within Δ/2 of a wet chine or side, by moving it along the cap.

    On the bottom the surface is extended along itself. Here it often runs up the side, and would
    grow a hook.
    """
    foot, gap, tangent = project(section, flow, flow.z[0])
    if foot >= section.half_beam:
        shift = scaled(1j * tangent, clip(gap - 0.5 * flow.spacing, 0.0, 0.5 * flow.spacing))
        flow.z[0] += shift
        flow.phi[0] += flow.keel_rate * shift.imag


@inline
def reattach(section: Record, flow: Record) -> bool:
    """End a separation if the flow is slow or touches the side. False if that traps much air."""
    corner = flow.z[0] = chine(section, flow)
    touching, pocket, area = 0, 0.0, 0.0
    for k in range(1, flow.count):
        before, here = flow.z[k - 1] - corner, flow.z[k] - corner
        area += 0.5 * (before.real + here.real) * (here.imag - before.imag)
        if here.imag > 0.0 and here.real < 0.25 * flow.spacing:
            touching, pocket = k, area
    if touching or not _is_fast(section, flow, _RETURNS):
        flow.separated, flow.count = 0, flow.count - touching
        for k in range(flow.count):
            j = k + touching
            flow.z[k], flow.phi[k], flow.z_rate[k] = flow.z[j], flow.phi[j], flow.z_rate[j]
    return pocket < _LARGEST_POCKET * section.half_beam**2
