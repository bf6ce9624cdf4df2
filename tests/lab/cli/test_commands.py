import json
import os
import socket
import subprocess
import sys

import pytest

from anomaly_core import save_scenario
from anomaly_lab.cli import main

LOG = "synthetic-bursty.csv --baseline-rows 360 --ratio 3"


def test_plan(data, run):
    result = data("plan figure-1.json")
    assert result["order"][0] == "node-10"
    assert (result["expected_cost"], result["random_order_cost"]) == pytest.approx(
        (2680.32, 5999.1598)
    )
    first = result["components"][0]
    keys = ["expected_samples_normal", "expected_samples_abnormal", "false_alarm", "miss"]
    assert [first[key] for key in keys] == pytest.approx(
        [15.588642, 5.476381, 3.87394e-3, 4.57705e-7], rel=1e-5
    )
    assert (first["name"], first["method"], first["index"] > 0) == ("node-1", "exact", True)
    assert "55.3%" in run("plan figure-1.json")[1]
    assert data("plan figure-1.json --boundaries calibrated")["expected_cost"] < 2355


def test_simulate_is_seeded_and_agrees_with_the_plan(data):
    line = "simulate figure-1.json --runs 4000 --policy index --policy switching --seed"
    result = data(line, 1)
    index, switching = result["policies"].values()
    assert abs(index["mean_cost"] - 2680.32) < 4 * index["standard_error"]
    assert abs(switching["mean_cost"] - 2298) < 4 * switching["standard_error"]
    assert result == data(line, 1) != data(line, 2)


@pytest.mark.parametrize(
    "line", ["plan --model independent", "simulate --runs 50", "curve --probes 2"]
)
def test_a_preset_stands_for_its_file(data, line):
    assert data(f"{line} --preset figure-1") == data(f"{line} figure-1.json")


def test_help_loads_no_numerical_library(root):
    program = "from anomaly_lab.cli import main; main(['--help'])"
    command = [sys.executable, "-X", "importtime", "-c", program]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=True)
    assert "backtest" in done.stdout
    assert "numpy" not in done.stderr
    assert "pandas" not in done.stderr


def test_curve(data):
    low, high = data("curve figure-1.json --theta 10 --theta 15")["points"]
    assert (low["theta"], low["p_abnormal"]) == pytest.approx((10, 3.87394e-3), rel=1e-5)
    assert high["expected_samples"] == pytest.approx(5.476381)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plan --preset nothing", "choose from"),
        (f"replay {LOG} --policy best", "choose from index"),
        ("plan nothing.json", "nothing.json: There is no such file"),
        ("plan synthetic-bursty.csv", "synthetic-bursty.csv: "),
        ("plan components.csv --model exclusive", "priors sum to 1.73"),
        ("simulate figure-1.json --policy best", "choose from index"),
        ("simulate figure-1.json --runs 1000000000", "limit is 100,000,000"),
        ("simulate figure-1.json --policy switching --test sglrt", "SPRT only"),
        ("curve figure-1.json --theta -1", "theta is -1"),
        (f"replay {LOG} --start-row 9999", "log ends at row 1,200"),
        (f"replay {LOG} --encoding nonsense", "Use --encoding."),
        (f"backtest {LOG} --labels synthetic-steady.csv", "synthetic-steady.csv: "),
        ("locate synthetic-incident.csv --since 5", "incident.csv: The baseline is too short"),
        ("backtest synthetic-steady.csv --baseline-rows 99 --family poisson", "needs --ratio"),
        (f"backtest {LOG} --direction up", "leave --direction out"),
        ("--port 99999", "--port is 99,999"),
    ],
)
def test_bad_input_names_the_cause(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err


def test_a_taken_port_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = run("--port", taken.getsockname()[1])
    assert status == 2
    assert "Choose another --port" in err


def test_notices_go_to_standard_error(run, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("name,cost,prior,theta0,theta1\na,1,0.5,1,2\nb,1,0.51,1,2\n")
    status, out, err = run("plan --json --model exclusive", path)
    assert (status, json.loads(out)["order"]) == (0, ["b", "a"])
    assert "rescaled" in err


def test_a_hopeless_design_is_named(run, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("name,cost,prior,theta0,theta1\nquick,1,0.5,1,2\nslow,1,0.5,10,10.001\n")
    status, _, err = run("plan", path)
    assert status == 0
    assert 'The test of "slow" needs about 90,000,000 readings' in err
    assert run("plan --preset shop")[2] == ""


def test_names_survive_an_ascii_terminal(root, awkward, tmp_path):
    save_scenario(awkward, tmp_path / "s.json")
    program = "import sys; from anomaly_lab.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "plan", tmp_path / "s.json"]
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    out = subprocess.run(command, cwd=root, env=env, capture_output=True, check=True).stdout
    assert rb"\u8def" in out
    assert b" 007 " in out


def test_optimize_prints_the_design_and_writes_a_scenario_with_that_total_cost(tmp_path, capsys):
    file = str(tmp_path / "best.json")
    assert not main(["optimize", "--preset", "shop", "--output", file])
    assert "With this design: 1,617" in capsys.readouterr().out
    assert not main(["plan", file, "--json"])
    assert json.loads(capsys.readouterr().out)["total_cost"] == pytest.approx(1617.1, abs=0.1)
    assert main(["optimize", "--preset", "figure-1"]) == 2
    assert "false_alarm_cost" in capsys.readouterr().err
