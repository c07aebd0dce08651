"""Quadrature rules, and the factoring of integrands on grids. They know no model."""
