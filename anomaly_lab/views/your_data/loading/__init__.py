"""Choosing a log, and correcting how it is read."""
