"""Imports all that the pages use. Every page imports this before NumPy or anything of ours.

A class that opens a fresh server runs its pages in many threads at once. Python's import locks can
deadlock when those threads enter one package by different modules, but here they wait at one door.
"""

import os
import pkgutil
from importlib import import_module

import anomaly_lab

_NOT_FOR_PAGES = ("anomaly_lab.cli.", "anomaly_lab.compute.workers.__main__", __name__)
# The matrices are small, so further threads would only spin, on cores that users are waiting for.
# Workers inherit this.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")

os.environ.update(_ONE_THREAD | os.environ)  # NumPy reads these when it is imported
import_module("pandas")  # first, since Streamlit may be importing it too
for _module in pkgutil.walk_packages(anomaly_lab.__path__, "anomaly_lab."):
    if not _module.name.startswith(_NOT_FOR_PAGES):
        import_module(_module.name)
