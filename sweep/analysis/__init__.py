"""Answers from a finished sweep: best designs, Pareto fronts and tables."""
