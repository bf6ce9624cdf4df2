"""Single test: the sequential test on one component."""
