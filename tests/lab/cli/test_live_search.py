import io
import json
import os
import runpy
import signal
import subprocess
import sys
import time

import psutil
import pytest

from anomaly_core import Component, InputError, Scenario, preset, save_scenario
from anomaly_lab.cli import main
from anomaly_lab.cli.probe_output import number_in

TWO = ["--preset", "wald-misleads"]  # B (10 against 20) is tested before A (100 against 300)
COMMAND = [sys.executable, "-c", "import sys, anomaly_lab.cli as c; sys.exit(c.main())", "search"]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and terminals")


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
    assert [tuple(row.values()) for row in result["readings"]] == [(2, "B", 30), (3, "A", 100)]
    assert "Step 2: B = 30." in err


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


def test_a_name_that_looks_like_an_option_never_reaches_the_probe(search, probe, tmp_path):
    component = Component(name="--help", cost=1, prior=0.5, theta0=1, theta1=9)
    save_scenario(Scenario(components=[component]), tmp_path / "s.json")
    program = probe(f"open({str(tmp_path / 'called')!r}, 'w')")
    status, _, err = search(tmp_path / "s.json", "--probe", program)
    assert (status, (tmp_path / "called").exists()) == (2, False)
    assert 'The component "--help" cannot be probed' in err


def test_an_executable_python_probe_runs_under_our_python(search, tmp_path):
    body = f"#!/bin/false\nimport sys\nprint(300 * (sys.executable == {sys.executable!r}))"
    (program := tmp_path / "probe.py").write_text(body, "utf-8")
    program.chmod(0o755)
    _, result, _ = search(*TWO, "--probe", program)
    assert verdicts(result) == {"A": "abnormal", "B": "abnormal"}


def heed_hang_ups():
    """Undo `nohup`, which a child inherits and the command respects."""
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


def has_ended(pid):
    try:
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
            if time.time() > psutil.Process(pid).create_time() + 30:
                return False
            time.sleep(0.01)
    except psutil.NoSuchProcess:
        pass
    return True


@posix_only
def test_children_that_a_probe_leaves_behind_are_ended(search, tmp_path):
    body = f"#!/bin/sh\nsleep 60 &\necho $! >> '{tmp_path}/children'\necho 300"
    (program := tmp_path / "probe").write_text(body, "utf-8")
    program.chmod(0o755)
    status, _, _ = search(*TWO, "--probe", program)
    children = (tmp_path / "children").read_text().split()
    assert (status, [has_ended(int(pid)) for pid in children]) == (0, [True, True])


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 130), ("SIGHUP", 129)])
def test_a_stopped_search_ends_its_probe_and_prints_what_it_has(root, probe, name, status):
    program = probe(
        "import os\n"
        "if sys.argv[1] == 'A':\n"
        "    print('waiting', os.getpid(), file=sys.stderr, flush=True)\n"
        "    time.sleep(60)\n"
        "print(30)"
    )
    pipes = dict.fromkeys(["stdout", "stderr"], subprocess.PIPE)
    command = [*COMMAND, *TWO, "--probe", program]
    with subprocess.Popen(
        command, cwd=root, text=True, preexec_fn=heed_hang_ups, **pipes
    ) as process:
        waiting = next(line for line in process.stderr if line.startswith("waiting"))
        process.send_signal(getattr(signal, name))
        assert process.wait() == status
        assert "Abnormal after 1 step: B. Undecided: A." in process.stdout.read()
    assert has_ended(int(waiting.split()[1]))


@posix_only
def test_the_result_is_saved_when_the_terminal_is_gone(root, tmp_path):
    ours, terminal = os.openpty()
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], terminal)
    env = os.environ | {"PYTHONPATH": str(root)}
    with subprocess.Popen([*COMMAND, *TWO], cwd=tmp_path, env=env, **streams) as process:
        os.close(terminal)
        os.write(ours, b"30\n")
        shown = b""
        while b"Step 2" not in shown:
            shown += os.read(ours, 1_000)
        os.close(ours)
        assert process.wait() == 0
    (saved,) = tmp_path.glob("anomaly-lab-*.json")
    assert verdicts(json.loads(saved.read_text())) == {"A": "undecided", "B": "abnormal"}


@pytest.mark.parametrize(
    "text", ["12\r\n", "\ufeff12", "node-3: 12 errors", "rate=1.2e1", "p99 12 ms", "shard 3: 12"]
)
def test_the_number_is_found(text):
    assert number_in(text, "shard 3") == 12


@pytest.mark.parametrize(
    "text",
    [
        *["", "1,200", "1.2k", "12:30", "nan", "10.0.0.1", "1 500", "3 k", "< 5", "1\n2"],
        *["latency 1500ms over 3 requests", "shard 3: 1,500 errors", "shard 3: timed out"],
        *["no answer in 3 tries", "NaN after 3 requests", "50% of 3", "−5 on try 3"],
    ],
)
def test_an_ambiguous_line_is_no_reading(text):
    for name in ("db", "shard 3"):
        with pytest.raises(InputError):
            number_in(text, name)


def test_the_example_probe_fits_the_shop(root):
    rates = runpy.run_path(root / "examples/probe.py")["ERRORS_PER_MINUTE"]
    parts = preset("shop").components
    assert rates == {c.name: c.theta1 if c.name == "login" else c.theta0 for c in parts}
