"""The ground-effect airfoil."""
