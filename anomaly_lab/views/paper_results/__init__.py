"""Paper results: the paper's figures, recomputed."""
