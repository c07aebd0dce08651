"""Wave propulsion."""
