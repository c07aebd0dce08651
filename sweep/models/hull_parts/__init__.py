"""What the models `hull_section` and `seaplane` are built from."""
