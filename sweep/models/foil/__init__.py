"""The oscillating foil."""
