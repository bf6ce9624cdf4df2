"""The public docstrings leave out no parameter, field or table column."""

import dataclasses
import functools
import inspect
import re
from pathlib import Path

import pandas as pd
import pytest

import anomaly_core as lab

EXAMPLES = Path(__file__).parents[2] / "examples"
PUBLIC = {name: getattr(lab, name) for name in lab.__all__}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if name not in CLASSES}


def members(cls):
    """The public methods and properties that a class has from this project."""
    return {
        name: member
        for base in reversed(cls.__mro__)
        if base.__module__.startswith("anomaly_core")
        for name, member in vars(base).items()
        if not name.startswith("_") and name not in fields(cls) and hasattr(member, "__get__")
    }


def fields(cls):
    if dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    else:
        names = getattr(cls, "_fields", [])
    return [name for name in names if not name.startswith("_")]


METHODS = {
    f"{class_name}.{name}": getattr(cls, name)
    for class_name, cls in CLASSES.items()
    for name in members(cls)
    if inspect.isroutine(getattr(cls, name)) and callable(getattr(cls, name))
}


def sections(documented):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(documented) or "", flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def entries(documented, *headings):
    """The names that these sections define. One entry may define several, as `a, b : int` does."""
    text = "\n".join(sections(documented).get(heading, "") for heading in headings)
    heads = re.findall(r"^[*\w][*\w, ]*(?= :|$)", text, re.MULTILINE)
    return {name for head in heads for name in re.findall(r"\w+", head)}


def parameters(function):
    return {name for name in inspect.signature(function).parameters if name != "self"}


@pytest.mark.parametrize("name", [*FUNCTIONS, *METHODS])
def test_the_documented_parameters_are_the_real_ones(name):
    function = (FUNCTIONS | METHODS)[name]
    assert entries(function, "Parameters", "Other Parameters") == parameters(function)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns_and_raises_and_has_an_example(name):
    function = FUNCTIONS[name]
    needed = {"Raises", "Examples"}
    if inspect.signature(function).return_annotation not in (None, "None"):
        needed.add("Returns")
    assert needed - set(sections(function)) == set()
    assert f"{name}(" in sections(function)["Examples"]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_fields_and_members_and_has_an_example(name):
    cls = CLASSES[name]
    described = entries(cls, "Parameters", "Attributes")
    assert set(fields(cls)) - described == set()
    undescribed = [key for key in members(cls) if not inspect.getdoc(getattr(cls, key))]
    assert set(undescribed) - described == set()
    assert ">>>" in sections(cls).get("Examples", "")


@pytest.mark.parametrize("cls", [lab.Component, lab.Scenario, lab.Search, lab.ReadOptions])
def test_a_class_that_users_build_describes_its_parameters(cls):
    assert parameters(cls) - entries(cls, "Parameters") == set()


@functools.cache
def results():
    """A result of each public function, and of each method that returns a further result."""
    shop, small = lab.preset("shop"), lab.preset("wald-misleads")
    bursty = lab.read_log(EXAMPLES / "synthetic-bursty.csv")
    incident = lab.read_log(EXAMPLES / "synthetic-incident.csv")
    labels = lab.read_labels(EXAMPLES / "synthetic-labels.csv", bursty)
    fitted = lab.fit(bursty, baseline_rows=360, ratio=3)
    search = lab.Search(shop)
    search.tell({search.ask()[0]: 9})
    return {
        "Search": search,
        "plan": lab.plan(shop),
        "simulate": lab.simulate(shop, runs=100, seed=1),
        "trace": lab.trace(shop, seed=1),
        "curve": lab.curve(shop, [2.0]),
        "sweep": lab.sweep(small, {"probes": [1, 2]}),
        "sensitivity": lab.sensitivity(small),
        "order_margins": lab.order_margins(small),
        "rank_changes": lab.rank_changes(lab.plan(shop), lab.plan(shop)),
        "regret": lab.regret(small, small),
        "optimize": lab.optimize(shop),
        "preview_log": lab.preview_log(EXAMPLES / "synthetic-long.csv"),
        "locate": lab.locate(incident, since="13:20"),
        "backtest": lab.backtest(bursty, baseline_rows=360, labels=labels),
        "fit": fitted,
        "Fit.replay": fitted.replay(500),
    }


def tables(name, result):
    """Each table that a result is or offers, with the docstrings that may describe it."""
    if isinstance(result, pd.DataFrame):
        yield name, result, inspect.getdoc(PUBLIC[name])
        return
    cls = type(result)
    for key in dir(result):
        if key.startswith("_"):
            continue
        value = getattr(result, key)
        if inspect.ismethod(value):
            signature = inspect.signature(value)
            required = any(p.default is p.empty for p in signature.parameters.values())
            if required or "DataFrame" not in str(signature.return_annotation):
                continue
            value = value()
        if isinstance(value, pd.DataFrame):
            own = inspect.getdoc(getattr(cls, key)) if key in members(cls) else ""
            yield f"{cls.__name__}.{key}", value, own or inspect.getdoc(cls)


def test_every_result_type_is_exported():
    types = {type(result) for result in results().values()} - {pd.DataFrame}
    assert types - set(CLASSES.values()) == set()


def test_every_column_of_every_table_is_described():
    named_by_the_user = {*lab.preset("shop").names, *lab.preset("wald-misleads").names, "probes"}
    missing, checked = {}, 0
    for name, result in results().items():
        for label, table, docstring in tables(name, result):
            prose = docstring.partition("Examples\n--------")[0]
            heads = re.findall(r"^[ -]*([\w, ]+?) ?:", prose, re.MULTILINE)
            described = set(re.findall(r"\w+", " ".join(heads + re.findall("`+([^`]+)`+", prose))))
            columns = {column for column in table if isinstance(column, str)}
            if absent := columns - described - named_by_the_user:
                missing[label] = absent
            checked += 1
    assert missing == {}
    assert checked > 20
