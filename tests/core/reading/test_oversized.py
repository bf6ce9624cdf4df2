"""Small inputs that would grow huge are refused, in a process whose peak memory is measured."""

import subprocess
import sys
from pathlib import Path

import pytest

OVERSIZED = Path(__file__).parent / "exports" / "oversized"
SCRIPT = """
import resource, sys
from pathlib import Path
from anomaly_core import LimitError, load_scenario, read_log
from anomaly_core.storage import from_token

folder = Path(sys.argv[1])
for read, source in [
    (read_log, folder / "one_string_many_cells.xlsx"),
    (read_log, folder / "cells_without_addresses.xlsx"),
    (load_scenario, folder / "one_string_many_cells.xlsx"),
    (from_token, (folder / "link_token.txt").read_text().strip()),
    (load_scenario, b"name,cost,prior,theta0,theta1\\n" + b"a,1,0.5,10,15\\n" * 2_000_000),
    (load_scenario, b'{"components":[' + b"{}," * 5_000_000 + b"{}]}"),
]:
    try:
        read(source)
    except LimitError:
        print("refused")
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory as Linux reports it")
def test_each_is_refused_within_600_megabytes():
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT, OVERSIZED], text=True)
    *verdicts, megabytes = printed.split()
    assert verdicts == ["refused"] * 6
    assert int(megabytes) < 600
