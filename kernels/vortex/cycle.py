"""From a run's uneven steps to a cycle at equal phases, and whether that cycle has settled."""

from math import pi, sqrt

from kernels.jit import inline, kernel
from kernels.vortex.layout import CP, CT, CY, PHASES, SIGNALS, THETA, Record

_SIGNALS = len(SIGNALS)


@kernel
def resample(point: Record, flow: Record, cycle: Record) -> bool:
    """Fill the phases that the last step but one has passed, and tell if that ends a cycle.

    Each is read from the cubic through the last four steps. No step need fall on a cycle's end, so
    the results vary smoothly with the parameters.
    """
    times, interval = flow.recent_times, 2 * pi / (PHASES * point.Sh)
    while flow.sampled * interval <= times[2]:
        time, at = flow.sampled * interval, flow.sampled % PHASES
        for signal in range(_SIGNALS):
            cycle.signals[signal, at] = 0.0
        for i in range(4):
            above = below = 1.0
            for j in range(4):
                if j != i:
                    above, below = above * (time - times[j]), below * (times[i] - times[j])
            for signal in range(_SIGNALS):
                cycle.signals[signal, at] += above / below * flow.recent[i, signal]
        flow.sampled += 1
        if at == PHASES - 1:
            return True
    return False


@inline
def _mean_square(cycle: Record, signal: int) -> float:
    total = 0.0
    for at in range(PHASES):
        total += cycle.signals[signal, at] ** 2
    return total / PHASES


@kernel
def compare(cycle: Record, stride: int) -> None:
    """Set `drift` from the change since the last comparison, `stride` cycles ago.

    The slowest change comes from the growing jet, whose missing end is felt as 1/time. What then
    remains is the last change times the age of the earlier cycle over the stride. The mean loads
    count against the size of the loads, and the pitch against its own size, so that a small
    motion settles as closely as a large one. The pitch is compared phase by phase, since a
    spring's own oscillation hardly shows in the means.
    """
    lift = _mean_square(cycle, CY)
    cycle.scale = max(sqrt(_mean_square(cycle, CT)), sqrt(_mean_square(cycle, CP)), lift / (2 * pi))
    change = swing = 0.0
    for signal in range(_SIGNALS):
        mean = 0.0
        for at in range(PHASES):
            mean += cycle.signals[signal, at] / PHASES
        if signal in (CT, CP, CY):
            size = sqrt(lift) if signal == CY else cycle.scale
            change = max(change, abs(mean - cycle.earlier_means[signal]) / (size + 1e-20))
        cycle.earlier_means[signal] = mean
    for at in range(PHASES):
        swing += (cycle.signals[THETA, at] - cycle.earlier_theta[at]) ** 2 / PHASES
        cycle.earlier_theta[at] = cycle.signals[THETA, at]
    change = max(change, sqrt(swing / (_mean_square(cycle, THETA) + lift / (2 * pi) ** 2 + 1e-20)))
    cycle.drift = change * max(cycle.count - stride - 0.5, stride) / stride
