"""A run: the plate starts to move, and sheds one vortex a step until its cycle has settled."""

from math import atan2, cos, inf, pi, sin

from kernels.jit import inline, kernel
from kernels.vortex import layout, plate, wake
from kernels.vortex.cycle import compare, resample
from kernels.vortex.induction import POINT_CORE
from kernels.vortex.layout import FLAP, HEAVE, LEAST_OUTFLOW, PITCH, Record
from kernels.vortex.rates import begin_step, rate, remember

_SIGNALS = len(layout.SIGNALS)
_LEAST_TRAVEL = 5.0
"""Chords, roughly, between two cycles that are compared."""
_FASTEST_OUTFLOW = 1e3


@inline
def _prescribed(point: Record, row: int, tau: float, turn: complex) -> tuple[float, float]:
    """A motion and its rate, where `turn` is exp(iτ). It grows in over the first half cycle."""
    value = slope = 0j
    for n in range(point.harmonics, 0, -1):
        value = (value + point.series[row, n]) * turn
        slope = (slope + n * point.series[row, n]) * turn
    grown, growth = ((1 - turn.real) / 2, turn.imag / 2) if tau < pi else (1.0, 0.0)
    speed = point.Sh * (growth * value.real - grown * slope.imag)
    return point.series[row, 0].real + grown * value.real, speed


@kernel
def _balance_spring(point: Record, flow: Record) -> bool:
    """Find the pitch at which the fluid's torque meets the spring, the damper and the inertia.

    Taking the torque from the step before is unstable once the added inertia outweighs the foil's
    own. So the flow is solved afresh at each trial pitch, with the rates that this pitch implies.
    The imbalance is nearly linear in the pitch, and the secant method starts from the last step's
    slope.
    """
    rest, scale = point.series[PITCH, 0].real, flow.steps[0] ** 2
    acceleration = (flow.past_omega[0] - flow.past_omega[1]) / flow.steps[1]
    flow.theta += flow.steps[0] * flow.omega + scale / 2 * acceleration
    move = before = 0.0
    for trial in range(30):
        flow.omega = rate(flow, flow.theta, flow.past_theta)
        plate.solve(flow)
        plate.find_velocities(flow, flow.panels)
        acceleration = rate(flow, flow.omega, flow.past_omega)
        held = point.stiffness * (flow.theta - rest) + point.damping * flow.omega
        imbalance = (held + point.inertia * acceleration - plate.loads(flow)[2]) * scale
        if trial > 0:
            flow.spring_slope = (imbalance - before) / move
        move, before = -imbalance / flow.spring_slope, imbalance
        size = abs(flow.theta) + abs(flow.omega) + abs(flow.V)
        if abs(move) <= 1e-6 * scale * size + 1e-15:
            return abs(flow.theta) < pi / 2
        flow.theta += move
    return False


@kernel
def _record(point: Record, flow: Record) -> None:
    """Add this instant's signals to the recent ones. Friction is the foil's, along the chord."""
    for i in range(3):
        flow.recent_times[i] = flow.recent_times[i + 1]
        for signal in range(_SIGNALS):
            flow.recent[i, signal] = flow.recent[i + 1, signal]
    flow.recent_times[3], now = flow.time, flow.recent[3]
    s, c = sin(flow.theta), cos(flow.theta)
    vn, ut = flow.V * c - s + flow.omega * point.X, c + flow.V * s
    aft, up, torque, hinge_moment = plate.loads(flow)
    aft += point.Cd * (vn * vn + ut * ut)
    now[layout.CT], now[layout.CY] = -aft * c - up * s, up * c - aft * s
    work = now[layout.CY] * flow.V + torque * flow.omega + hinge_moment * flow.delta_rate
    now[layout.CP], now[layout.CM], now[layout.CH] = -work, torque, hinge_moment
    now[layout.THETA], now[layout.ALPHA] = flow.theta, atan2(vn, ut)
    now[layout.CIRCULATION] = flow.jump[flow.panels - 1]
    now[layout.EDGE], now[layout.OUTFLOW] = plate.edge_strength(flow), plate.outflow(flow)


@inline
def _remember_state(flow: Record) -> None:
    remember(flow.past_theta, flow.theta)
    remember(flow.past_omega, flow.omega)
    for j in range(flow.panels):
        remember(flow.past_jump[j], flow.jump[j])


@kernel
def _start(point: Record, flow: Record) -> None:
    """In steady flow at the mean angles, with the starting vortex infinitely far away."""
    n = flow.panels = point.panels
    flow.heave, flow.delta = point.series[HEAVE, 0].real, point.series[FLAP, 0].real
    flow.theta = point.series[PITCH, 0].real
    flow.V = flow.omega = flow.delta_rate = flow.escape = 0.0
    flow.count, flow.sampled, flow.core[n] = n + 1, 0, POINT_CORE
    flow.spring_slope = 2.8 * (point.inertia + pi / 64 + pi / 2 * point.X**2)
    flow.spring_slope += point.stiffness / n**2 + 1.7 * point.damping / n
    plate.bend(point, flow)
    flow.circulation = 1.0
    plate.solve(flow)
    with_one, flow.circulation = flow.strength[n], 0.0
    plate.solve(flow)
    flow.circulation = flow.strength[n] / (flow.strength[n] - with_one)  # So that none is shed.
    plate.solve(flow)
    plate.find_velocities(flow, flow.count)
    for i in range(3):
        flow.steps[i], flow.weights[i] = 1 / n, 0.0
        _remember_state(flow)
    for i in range(4):
        flow.time = (i - 3) / n
        _record(point, flow)


@kernel
def _advance(point: Record, flow: Record) -> bool:
    """Take one step, and tell if it succeeded.

    The lattice is accurate only if the wake continues its spacing. So each step lasts as long as
    the last newborn needs to move one panel away, at its speed in the middle of that step.
    """
    n, outflow = flow.panels, flow.recent[3, layout.OUTFLOW]
    if not abs(outflow) < _FASTEST_OUTFLOW:
        return False
    speed = max(1.5 * outflow - 0.5 * flow.recent[2, layout.OUTFLOW], outflow / 2, LEAST_OUTFLOW)
    begin_step(flow, 1 / (n * speed))
    _remember_state(flow)
    flow.circulation = flow.jump[n - 1]
    flow.strength[n] += flow.escape * flow.steps[0]
    wake.convect(flow)
    wake.merge(point, flow)
    flow.core[flow.count] = POINT_CORE
    flow.count += 1

    tau = point.Sh * flow.time
    turn = complex(cos(tau), sin(tau))
    flow.heave, flow.V = _prescribed(point, HEAVE, tau, turn)
    flow.delta, flow.delta_rate = _prescribed(point, FLAP, tau, turn)
    if flow.delta != flow.factored:
        plate.bend(point, flow)
    if not point.sprung:
        flow.theta, flow.omega = _prescribed(point, PITCH, tau, turn)
        plate.solve(flow)
    elif not _balance_spring(point, flow):
        return False
    plate.find_velocities(flow, flow.count)
    _record(point, flow)
    return True


@inline
def _release_mean(flow: Record, cycle: Record, duration: float) -> None:
    """Let the wake's mean circulation leave through its oldest vortex, evenly over `duration`.

    A mean lift leaves a starting vortex behind, whose downwash fades only as 1/distance. After an
    endless run it would be gone, and plate and wake together would hold the plate's mean.
    """
    held = 0.0
    for j in range(flow.count):
        held += flow.strength[j]
    flow.escape = (cycle.earlier_means[layout.CIRCULATION] - held) / duration


@inline
def _stride(point: Record, count: int) -> int:
    """Cycles until the next comparison.

    It grows with the run, or the scatter of single cycles would pass for a slow drift. It is odd,
    so that a motion of twice the period does not look settled.
    """
    stride = max(int(_LEAST_TRAVEL * point.Sh / (2 * pi)) + 2, count // 3)
    return min(stride - 1 + stride % 2, point.max_cycles - count)


@kernel
def _run(point: Record, flow: Record, cycle: Record) -> None:
    cycle.count, cycle.drift, cycle.failed = 0, inf, False
    first = due = max(min(_stride(point, 0), point.max_cycles // 2), 2)
    stride = first
    _start(point, flow)
    while _advance(point, flow):
        if not resample(point, flow, cycle):
            continue
        cycle.count += 1
        if cycle.count == due:
            compare(cycle, stride)
            if due == point.max_cycles or (due > first and cycle.drift < point.settled):
                return
            stride = _stride(point, due)
            due += stride
            _release_mean(flow, cycle, stride * 2 * pi / point.Sh)
    cycle.failed = True


@kernel
def march(points: Record, flows: Record, cycles: Record) -> None:
    """Run each point into its element of `cycles`. `flows[0]` is left with the last one's state."""
    for i in range(len(points)):
        _run(points[i], flows[0], cycles[i])
