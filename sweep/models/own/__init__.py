"""Models of the user's own: a function, traced into a kernel or called once a point."""
