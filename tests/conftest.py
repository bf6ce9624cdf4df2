import os
from pathlib import Path

import pytest
from hypothesis import settings

from anomaly_core import Component, Scenario

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    if not (folder := os.environ.get("ANOMALY_LAB_DATA")):
        pytest.skip("set ANOMALY_LAB_DATA to the folder of the real logs; see docs/real-logs.md")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def awkward():
    """A scenario whose names would mean something to Markdown, HTML, Plotly or a spreadsheet."""
    names = ["<a href=x>", "**b**", "=1+1", "007", "路由器", "</script> www.x.org :smile: a->b $x$"]
    parts = [
        Component(name=name, cost=cost, prior=0.5, theta0=10, theta1=15)
        for name, cost in zip(names, [50, 40, 30, 20, 10, 60], strict=True)
    ]
    return Scenario(components=parts)
