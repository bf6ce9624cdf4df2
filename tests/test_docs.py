"""The docs' examples run, and their links lead somewhere."""

import doctest
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import anomaly_core
from anomaly_core.policies import POLICIES
from anomaly_lab.cli import main

ROOT = Path(__file__).parents[1]
DOCS = {
    path: path.read_text("utf-8")
    for path in [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(language, text=None):
    text = "\n".join(DOCS.values()) if text is None else text
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "path", [p for p in DOCS if blocks("pycon", DOCS[p])], ids=lambda p: p.name
)
def test_sessions_print_what_they_show(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    source = "\n".join(blocks("pycon", DOCS[path]))
    session = doctest.DocTestParser().get_doctest(
        source, {"__name__": "__main__"}, path.name, None, 0
    )
    assert doctest.DocTestRunner().run(session).failed == 0


@pytest.mark.parametrize("script", blocks("python"), ids=lambda script: script.split()[1])
def test_scripts_print_a_cost(script, tmp_path):
    (file := tmp_path / "example.py").write_text(script, "utf-8")
    assert "cost" in subprocess.check_output([sys.executable, file], text=True)


@pytest.mark.parametrize(
    "line", re.findall("^anomaly-lab (.*)", "".join(blocks("sh")), re.MULTILINE)
)
def test_commands_answer(line, request, monkeypatch, capsys):
    monkeypatch.chdir(
        ROOT if "examples/" in line or "--preset" in line else request.getfixturevalue("real_data")
    )
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)  # for a probe
    assert not main(shlex.split(line))
    assert len(capsys.readouterr().out.splitlines()) > 2


def test_the_scenario_file_opens():
    (file,) = blocks("json")
    assert anomaly_core.plan(anomaly_core.load_scenario(file.encode())).order == ["edge", "probe"]


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", DOCS[path]):
        target = (path.parent / file).resolve() if file else path
        assert target.exists()
        headings = re.findall("^#+ (.*)", DOCS.get(target, ""), re.MULTILINE)
        slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        assert not anchor or anchor in slugs


def test_every_public_name_and_policy_is_in_the_manual():
    api, commands = DOCS[ROOT / "docs/api.md"], DOCS[ROOT / "docs/commands.md"]
    assert [name for name in anomaly_core.__all__ if not re.search(rf"[`.]{name}\b", api)] == []
    assert [name for name in POLICIES if f"`{name}`" not in commands] == []


def test_the_examples_are_what_their_script_writes(tmp_path):
    runpy.run_path(ROOT / "examples/make_examples.py")["write"](tmp_path)
    written = {file.name: file.read_text("utf-8") for file in tmp_path.iterdir()}
    assert len(written) > 1
    assert written == {name: (ROOT / "examples" / name).read_text("utf-8") for name in written}
