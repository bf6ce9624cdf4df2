"""The dashboard and the command line. Nothing in here is a public Python API."""
