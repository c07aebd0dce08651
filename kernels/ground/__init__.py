"""Inverse design of an airfoil that slides on the ground (Il'inskii and Potashev, 2003).

The flow runs in +x above the ground y = 0. The contour is a straight face from the stagnation
point B to C, an arc C–D–E on which the speed is prescribed, and a sole from B to the trailing edge
E, which is the origin. The arc's length and the speed at E are 1. Here α is the face's angle in
units of π.
"""
