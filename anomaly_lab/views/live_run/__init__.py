"""Live run: two policies search the same system, step by step."""
