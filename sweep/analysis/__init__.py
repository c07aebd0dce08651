"""Answers from a result: best designs, Pareto fronts and tables."""
