import json
import math
import re

import plotly.graph_objects as go
import pytest
from streamlit.components.v2 import manifest_scanner
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.testing.v1 import AppTest

from anomaly_core.storage.links import to_token
from anomaly_lab.compute import cache, dispatch
from anomaly_lab.layout import frame, sidebar
from anomaly_lab.layout.navigation import PAGES
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import to_html
from anomaly_lab.state.view import name_for


class Visitor:
    """One user of the dashboard. Every run is checked for exceptions and for invalid charts."""

    def __init__(self, root, drawn, title, scenario, state, query):
        self.app, self._drawn = AppTest.from_file(root / "app.py", default_timeout=120), drawn
        self.app.query_params.update(query | ({"s": to_token(scenario)} if scenario else {}))
        self.held = dict(state)  # set anew on each run, since AppTest keeps no expander open
        self.app.switch_page(PAGES[title])
        self.run()

    def go(self, title):
        """As by the page's link."""
        self.app.query_params = self.app.session_state["view"].of(title)
        self.app.switch_page(PAGES[title])
        return self.run()

    def run(self, sent=None):
        """`sent` stands for the widget states of a browser, for what AppTest cannot work."""
        for key, value in self.held.items():
            self.app.session_state[key] = value
        self.app.run() if sent is None else self.app._run(WidgetStates(widgets=sent))
        assert not self.app.exception, self.app.exception[0].stack_trace
        self.page = self._drawn.pop()
        for figure in self.shown("chart"):
            go.Figure(*figure)
        return self

    def open(self, key):
        """An expander, by its key."""
        if key not in (frame.EXPORT_PANEL, *sidebar.PANELS):  # these are not in the address
            return self.look(**{name_for(key): "1"})
        self.held[key] = True
        return self.run()

    def look(self, **texts):
        """Change the view, by the names and the texts of the address."""
        self.app.session_state["view"].update(texts)
        return self.run()

    def type_over(self, slot, cells):
        """In an `overridden` table, by (component name, field)."""
        rows = [[*cell, value] for cell, value in cells.items()]
        return self.look(**{name_for(f"{slot} typed"): json.dumps(rows)})

    @property
    def address(self):
        return {name: "".join(text) for name, text in self.app.query_params.items()}

    def find(self, kind, label):
        """Return a widget. If it is not on the page, open the sidebar's panels and look again."""
        if label not in [widget.label for widget in getattr(self.app, kind)]:
            self.held |= dict.fromkeys(sidebar.PANELS, True)
            self.run()
        return next(widget for widget in getattr(self.app, kind) if widget.label == label)

    def set(self, kind, label, value):
        self.find(kind, label).set_value(value)
        return self.run()

    def press(self, label):
        self.find("button", label).click()
        return self.run()

    def upload(self, label, name, data):
        return self.set("file_uploader", label, (name, data, "application/octet-stream"))

    def shown(self, kind):
        return [exhibit.content for exhibit in self.page.exhibits if exhibit.kind == kind]

    def said(self, *kinds):
        return to_html(" ".join(e.value for kind in kinds for e in getattr(self.app, kind)))

    @property
    def headline(self):
        return re.sub("</?b>", "", to_html(self.app.main.header[0].value))

    @property
    def scenario(self):
        return self.app.session_state["session"].scenario


@pytest.fixture
def visit(root, monkeypatch):
    drawn = []
    # What a test patches must act: no result of an earlier test serves, and no work leaves.
    cache._in_use.clear()
    monkeypatch.setattr(dispatch, "_TRIAL_SECONDS", math.inf)
    monkeypatch.setattr(frame, "HEAD_START_SECONDS", 0)  # there is no browser to wait for
    # Each AppTest would search every installed package for components, and we use none of them.
    monkeypatch.setattr(manifest_scanner, "scan_component_manifests", list)
    monkeypatch.setattr(frame, "Page", lambda *given: drawn.append(Page(*given)) or drawn[-1])

    def start(title="Overview", scenario=None, state=(), **query):
        return Visitor(root, drawn, title, scenario, state, query)

    return start
