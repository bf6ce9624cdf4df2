"""Your data: searching, watching, fitting and replaying a recorded log."""
