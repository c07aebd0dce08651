"""Rates of change, from a quantity's value now and at the last three, uneven, steps.

The rate is the mean of the backward differences of second and third order. Like the first it is
stable at any stiffness. Their errors of third order cancel, and those are errors of phase, through
which the large force of the added mass would seem to do work.
"""

from kernels.jit import inline
from kernels.vortex.layout import Record


@inline
def remember(past: Record, value: float) -> None:
    past[2], past[1], past[0] = past[1], past[0], value


@inline
def begin_step(flow: Record, step: float) -> None:
    """Move the time on, and weigh the changes over the three steps that then end."""
    remember(flow.steps, step)
    flow.time += step
    last, oldest = flow.steps[1], flow.steps[2]
    cubic = step * (step + last) / (2 * (step + last + oldest))
    newer, older = (step + cubic) / (step + last), cubic / (last + oldest)
    flow.weights[0] = (1 + newer) / step
    flow.weights[1] = -(newer + older) / last
    flow.weights[2] = older / oldest


@inline
def rate(flow: Record, now: float, past: Record) -> float:
    w = flow.weights
    return w[0] * (now - past[0]) + w[1] * (past[0] - past[1]) + w[2] * (past[1] - past[2])
