import io
import json
import runpy
import signal
import subprocess
import sys

import psutil
import pytest

from anomaly_core import InputError, Scenario, preset, save_scenario
from anomaly_lab.cli import main
from anomaly_lab.cli.probe import number_in

TWO = ["--preset", "wald-misleads"]  # B (10 against 20) is tested before A (100 against 300)


@pytest.fixture
def search(capsys):
    def call(*words):
        status = main(["search", "--json", *map(str, words)])
        out, err = capsys.readouterr()
        return status, json.loads(out or "null"), err

    return call


@pytest.fixture
def probe(tmp_path):
    def write(body):
        (path := tmp_path / "my probe.py").write_text(f"import sys, time\n{body}", "utf-8")
        return path

    return write


def verdicts(result):
    return {row["name"]: row["verdict"] for row in result["decisions"]}


def test_typed_readings_with_a_slip_and_a_gap(search, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("many\n-3\n\n30\n100\n"))
    status, result, err = search(*TWO)
    assert (status, result["steps"], result["finished"]) == (0, 3, True)
    assert verdicts(result) == {"A": "normal", "B": "abnormal"}
    assert (err.count("Try again"), err.count("B is abnormal")) == (2, 1)


def test_input_that_ends_early_prints_what_is_known(search, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("30\n"))
    _, result, err = search(*TWO)
    assert verdicts(result) == {"A": "undecided", "B": "abnormal"}
    assert result["decisions"][0]["stopping_time"] is None
    assert "input ended" in err


def test_names_reach_the_probe_whole(search, probe, awkward, tmp_path):
    save_scenario(Scenario(components=awkward.components, probes=3), tmp_path / "s.json")
    chosen = awkward.names[-1]
    program = probe(f"print(60 if sys.argv[1:] == [{chosen!r}] else 0)")
    _, result, _ = search(tmp_path / "s.json", "--probe", program, "--policy", "switching")
    assert verdicts(result) == {n: "abnormal" if n == chosen else "normal" for n in awkward.names}


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        ("sys.exit(3)", "status 3"),
        ("print('1 of 2')", "more than one number"),
        ("print(2.5)", "whole number"),
        ("print('9' * 10**6)", "printed over"),
    ],
)
def test_repeated_failures_end_the_search(search, probe, failure, words):
    program = probe(f"print(30) if sys.argv[1] == 'B' else {failure}")
    status, result, err = search(*TWO, "--probe", program)
    assert (status, result["steps"], err.count(words)) == (2, 6, 5)
    assert verdicts(result) == {"A": "undecided", "B": "abnormal"}
    assert 'failed 5 times in a row for "A"' in err


def test_failures_that_are_not_in_a_row_only_cost_steps(search, probe, tmp_path):
    calls = f"open({str(tmp_path / 'calls')!r}, 'a+')"
    program = probe(f"f = {calls}; f.write('.'); sys.exit(1) if f.tell() % 4 else print(17)")
    status, result, _ = search(*TWO, "--probe", program)
    assert (status, result["steps"]) == (0, 16)


def test_a_slow_probe_is_ended(search, probe):
    before = set(psutil.Process().children())
    status, _, err = search(*TWO, "--probe", probe("time.sleep(60)"), "--timeout", 0.05)
    assert (status, err.count("no answer within 0.05 s")) == (2, 5)
    assert set(psutil.Process().children()) <= before


def test_a_missing_program_is_named(search):
    status, result, err = search(*TWO, "--probe", "echo 5")
    assert (status, result) == (2, None)
    assert 'no program "echo 5"' in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupted_search_prints_what_it_has(root):
    program = "import sys; from anomaly_lab.cli import main; sys.exit(main())"
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [sys.executable, "-c", program, "search", *TWO]
    with subprocess.Popen(command, cwd=root, text=True, **pipes) as process:
        print(30, file=process.stdin, flush=True)
        assert any("B is abnormal" in line for line in process.stderr)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 130
        assert "Abnormal after 1 step: B. Undecided: A." in process.stdout.read()


@pytest.mark.parametrize("text", ["12\r\n", "\ufeff12", "node-3: 12 errors", "rate=1.2e1"])
def test_the_number_is_found(text):
    assert number_in(text) == 12


@pytest.mark.parametrize("text", ["", "1,200", "1.2k", "12:30", "nan", "10.0.0.1"])
def test_nothing_else_passes_for_one(text):
    with pytest.raises(InputError):
        number_in(text)


def test_the_example_probe_fits_the_shop(root):
    rates = runpy.run_path(root / "examples/probe.py")["ERRORS_PER_MINUTE"]
    parts = preset("shop").components
    assert rates == {c.name: c.theta1 if c.name == "login" else c.theta0 for c in parts}
