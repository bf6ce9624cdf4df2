"""The robust sequential test, which needs only a baseline and assumes no family of distributions.

It has three stages, each in a module of its own:

scores            turn a reading x into a score s(x), its relative distance from the median
thresholds        find, from the baseline, the scores h that ordinary runs of readings stay within
sequential_test   add up the evidence that s(x) is beyond each h, and stop with a verdict
"""
