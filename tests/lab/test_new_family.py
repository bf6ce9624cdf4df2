"""A new family is one class and one line, also when it has a second parameter."""

import os
import shutil
import subprocess
import sys

CLASS = """
@dataclass(frozen=True)
class Gamma(Family):
    stages: float = parameter(
        3.0, label="Stages", symbol="κ", domain=(0.5, 1e6), typical=(1, 20), about="Of a wait."
    )
    label = "Gamma"

    def log_ratio(self, theta, against):
        return self.stages * (1 / against - 1 / theta), self.stages * np.log(theta / against)

    def variance(self, theta):
        return theta**2 / self.stages

    def sample(self, rng, theta, size):
        return rng.gamma(self.stages, theta / self.stages, size)

    def tails(self, x, theta, n):
        return _gamma_tails(n * self.stages, np.maximum(x, 0) * self.stages / theta)
"""
LINE = '    "gamma": standard.Gamma,\n'

TESTS = """
import pytest

import anomaly_core as lab
from anomaly_core import storage
from anomaly_core.model import figure_1
from anomaly_lab.layout.navigation import PAGES

SCENARIO = lab.vary(lab.vary(figure_1(2), "family", "gamma"), "ratio", 3)


def test_validation_files_links_tables_and_sweeps_follow():
    for stages, words in ((None, "stages is missing"), (0.1, "stages is 0.1")):
        with pytest.raises(lab.InputError, match=words):
            lab.vary(SCENARIO, "stages", stages, "node-1")
    table = storage.to_csv(storage.component_table(SCENARIO))
    file = storage.to_json(SCENARIO).encode()
    assert lab.load_scenario(table) == lab.load_scenario(file) == SCENARIO
    assert storage.from_token(storage.to_token(SCENARIO)) == SCENARIO
    one_stage = lab.sweep(SCENARIO, {"stages": [1]})["cost"].item()
    exponential = lab.plan(lab.vary(SCENARIO, "family", "exponential"))
    assert one_stage == pytest.approx(exponential.expected_cost)
    assert "stages" in lab.sensitivity(SCENARIO)["input"].tolist()


def test_its_slider_works_and_every_page_opens(visit):
    user = visit("Overview", figure_1(2)).set("selectbox", FAMILY, "gamma")
    user.set("select_slider", "Stages, κ", 20.0)
    assert [(c.family, c.stages) for c in user.scenario.components] == [("gamma", 20)] * 2
    for title in PAGES:
        assert user.go(title).page.exhibits
        assert not user.app.error
""".replace("FAMILY", 'lab.model.PARAMETERS["family"].label')


def test_one_class_and_one_line(root, tmp_path):
    for folder in ("anomaly_core", "anomaly_lab", "pages", "examples"):
        shutil.copytree(root / folder, tmp_path / folder)
    shutil.copy(root / "app.py", tmp_path)
    (tests := tmp_path / "tests/lab").mkdir(parents=True)
    for conftest in ("tests/conftest.py", "tests/lab/conftest.py"):
        shutil.copy(root / conftest, tmp_path / conftest)
    (tests / "test_gamma.py").write_text(TESTS, "utf-8")

    standard, registry = (
        tmp_path / f"anomaly_core/families/{m}.py" for m in ("standard", "registry")
    )
    standard.write_text(standard.read_text("utf-8") + CLASS, "utf-8")
    registry.write_text(registry.read_text("utf-8").replace("= {\n", "= {\n" + LINE, 1), "utf-8")

    command = [sys.executable, "-m", "pytest", "-q", "--import-mode=importlib", "tests"]
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert "2 passed" in done.stdout and done.returncode == 0, done.stdout
