"""The passes that the engine makes over every block, whatever the model."""
