"""From a design to finished blocks. The engine never names a model."""
