"""A TOML file or a dict, checked."""
