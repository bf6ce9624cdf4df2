"""Imports run one way, and reach another package only through what its `__init__` lists."""

import ast
import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    "common",
    "families",
    "sequential",
    "model",
    "policies",
    "search",
    "analysis",
    "optimization",
    "reading",
    "storage",
    "logs",
]
CORE = sorted(ROOT.glob("anomaly_core/*/**/*.py"))
FACE = sorted([ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("anomaly_lab/**/*.py")])


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def imports_from_the_core(path):
    """(module, name) pairs; the name is None for a plain `import`."""
    for node in nodes(path):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            pairs = [(node.module, alias.name) for alias in node.names]
        else:
            pairs = (
                [(alias.name, None) for alias in node.names] if isinstance(node, ast.Import) else []
            )
        yield from (pair for pair in pairs if pair[0].split(".")[0] == "anomaly_core")


def is_offered(module, name):
    return module.count(".") <= 1 and name in [
        None,
        "__version__",
        *importlib.import_module(module).__all__,
    ]


def test_the_core_is_only_these_packages():
    entries = {path.stem for path in (ROOT / "anomaly_core").glob("*.py")}
    entries |= {path.parent.name for path in (ROOT / "anomaly_core").glob("*/__init__.py")}
    assert entries == {"__init__", *LAYERS}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_uses_only_what_those_above_it_offer(layer):
    assert importlib.import_module(f"anomaly_core.{layer}").__doc__
    above = [f"anomaly_core.{other}" for other in LAYERS[: LAYERS.index(layer)]]
    breaches = [
        (path.name, module, name)
        for path in CORE
        if path.is_relative_to(ROOT / "anomaly_core" / layer)
        for module, name in imports_from_the_core(path)
        if module.split(".")[1:2] != [layer] and not (module in above and is_offered(module, name))
    ]
    assert breaches == []


def test_pages_and_commands_use_only_what_is_offered():
    breaches = [
        (path.name, *pair)
        for path in FACE
        for pair in imports_from_the_core(path)
        if not is_offered(*pair)
    ]
    assert breaches == []


def test_pages_and_commands_read_nothing_private():
    breaches = [
        (path.name, node.attr)
        for path in FACE
        for node in nodes(path)
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.startswith("__")
        and node.attr not in ("_asdict", "_replace", "_fields", "_exit")  # public, for all that
        and ast.unparse(node.value) not in ("self", "cls")
    ]
    assert breaches == []
