"""The robust sequential test, which assumes no family of distributions."""
