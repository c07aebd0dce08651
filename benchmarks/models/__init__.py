"""One module a model, each with `compare(quick)`."""
