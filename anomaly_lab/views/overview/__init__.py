"""Overview: which component to test first, and why."""
