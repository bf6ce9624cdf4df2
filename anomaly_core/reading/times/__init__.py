"""Turning cells into times, and times into evenly spaced steps."""
