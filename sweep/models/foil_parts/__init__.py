"""The parts of the `foil` model."""
