"""Fitting a family of distributions to one column of a log, and checking the fit."""
