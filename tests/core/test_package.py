import doctest
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import anomaly_core

MODULES = [module.name for module in pkgutil.walk_packages(anomaly_core.__path__, "anomaly_core.")]


def test_the_examples_in_docstrings_run():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_the_core_imports_no_interface_code():
    code = f"import sys, {', '.join(MODULES)}; print(*sys.modules)"
    root = Path(anomaly_core.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).split()
    assert not {"streamlit", "plotly", "anomaly_lab"} & set(loaded)
