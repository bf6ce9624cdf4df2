"""The tables behind an analysis: folded away on its own tab, and always shown in the report."""

from collections.abc import Iterator
from contextlib import contextmanager

from anomaly_lab.layout.controls import lazy
from anomaly_lab.layout.page import Page

STUDY = "Report"  # the label of the tab that draws the whole study


@contextmanager
def table_panel(page: Page, label: str = "Table", name: str = "the-figures") -> Iterator[bool]:
    """Yield whether the tables are to be drawn. `name` is the panel's name in the address."""
    if page.tab == STUDY:
        yield True
    else:
        with lazy(label, name=name, key=name) as panel:
            yield bool(panel.open)
