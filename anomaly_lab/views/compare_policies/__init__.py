"""Compare policies: the expected cost of each policy, and its spread."""
