"""The oscillating foil with a trailing flap."""
