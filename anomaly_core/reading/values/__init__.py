"""Turning cells into numbers: decimal marks, units and durations."""
