"""The exact law of N and of the verdict, for a test that reads only n and the running sum.

recursion         carries the sum's distribution forward, and removes what crosses a limit
parallel_limits   the same for the SPRT on counts, many times quicker
grids             how fine a grid the budget allows, and so which label the figures get
lattice           a family's steps on that grid
near_zero         exits at sums that are too small for the grid
"""
