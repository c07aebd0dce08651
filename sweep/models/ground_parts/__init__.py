"""Parts of the model `ground_airfoil`."""
