"""The parts of the dashboard that run in the browser, each with its Python wrapper."""
