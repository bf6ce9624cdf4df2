"""Imports all that the pages use. Every page imports this before anything else of ours.

A class that opens a fresh server runs its pages in many threads at once. Python's import locks can
deadlock when those threads enter one package by different modules, but here they wait at one door.
"""

import pkgutil
from importlib import import_module

import anomaly_lab

_NOT_FOR_PAGES = ("anomaly_lab.cli.", "anomaly_lab.workers.__main__", __name__)

import_module("pandas")  # first, since a page may be importing it too
for _module in pkgutil.walk_packages(anomaly_lab.__path__, "anomaly_lab."):
    if not _module.name.startswith(_NOT_FOR_PAGES):
        import_module(_module.name)
