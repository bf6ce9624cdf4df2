"""Running calculations for the pages: the cache, time budgets and worker processes."""
