"""Sections that more than one page uses."""
