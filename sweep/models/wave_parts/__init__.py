"""Parts of the models `wave_wing` and `wave_glider`."""
