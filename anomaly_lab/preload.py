"""Import every module that the pages use. Each page imports this before NumPy or our packages.

When many users open a fresh server, their pages run in many threads at once. Python's import locks
can deadlock if those threads enter one package through different modules. With this module first,
one thread does all the importing while the others wait.
"""

import os
import pkgutil
from importlib import import_module

import anomaly_lab

_NOT_FOR_PAGES = ("anomaly_lab.cli.", "anomaly_lab.compute.workers.__main__", __name__)
# The matrices are small, so extra BLAS threads would only take CPU time from other users. Worker
# processes inherit this setting.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")

os.environ.update(_ONE_THREAD | os.environ)  # NumPy reads these when it is imported
import_module("pandas")  # first, since Streamlit may be importing it too
for _module in pkgutil.walk_packages(anomaly_lab.__path__, "anomaly_lab."):
    if not _module.name.startswith(_NOT_FOR_PAGES):
        import_module(_module.name)
