"""A Python program that reproduces a page's figures through the public API."""

from dataclasses import fields

from anomaly_core import Component, Scenario
from anomaly_lab.layout.page import Page
from anomaly_lab.state.session import preset_names

_MOST_LISTED = 1_000


def snippet(page: Page) -> str:
    """Return a Python script that reproduces the page's results."""
    body = "\n\n".join(page.snippets)
    lines = ["import anomaly_core as lab", ""]
    if "replace(" in body:
        lines[:0] = ["from dataclasses import replace", ""]
    if page.shows_scenario:
        lines.append(f"scenario = {scenario_code(page.scenario)}")
    return "\n".join([*lines, f"seed = {page.seed}", "", body, ""])


def scenario_code(scenario: Scenario) -> str:
    """Return a Python expression that builds the scenario."""
    if name := preset_names().get(scenario):
        return f'lab.preset("{name}")'
    if len(scenario.components) > _MOST_LISTED:
        return 'lab.load_scenario("scenario.json")  # save it under "Table and files"'
    parts = [f"    lab.Component({', '.join(_arguments(c))})," for c in scenario.components]
    lines = ["components=[", *parts, "],", *(f"{text}," for text in _arguments(scenario))]
    return "lab.Scenario(\n    " + "\n    ".join(lines) + "\n)"


def _arguments(thing: Component | Scenario) -> list[str]:
    given = [(f, getattr(thing, f.name)) for f in fields(thing) if f.init]
    return [f"{f.name}={v!r}" for f, v in given if v != f.default and f.name != "components"]
