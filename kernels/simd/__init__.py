"""Formulas written for NumPy, compiled to vector instructions across points.

A program is a plain Python function. Numba runs it once, while compiling, with `Lanes` in place
of numbers, and each operation on them emits one vector instruction. So nothing is left for a
vectoriser to refuse, sums stay in registers, and LLVM drops whatever no output depends on.
"""
