import json
import os
import socket
import subprocess
import sys

import pytest

from anomaly_core import save_scenario
from anomaly_lab.cli import main

LOG = "synthetic-bursty.csv --baseline-rows 360 --ratio 3"


@pytest.fixture
def run(root, capsys, monkeypatch):
    monkeypatch.chdir(root / "examples")

    def call(line, *more):
        status = main([*line.split(), *map(str, more)])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def data(run):
    def call(line, *more):
        status, out, _ = run(line, *more, "--json")
        assert status == 0
        return json.loads(out, parse_constant=pytest.fail)

    return call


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


def test_locate_answers_first_and_then_ranks_the_suspects(data, run):
    line = "locate synthetic-incident.csv --since 13:15"
    result = data(f"{line} --probes 2 --direction up --probe-budget")
    assert [(s["name"], s["direction"]) for s in result["suspects"]] == [
        *(("payments", "up"), ("checkout", "up"))
    ]
    assert result["suspects"][0]["change"] == pytest.approx(4, rel=0.2)  # as it was made
    assert result["probe_budget"][1]["switching"] == result["suspects"][0]["row"] - 315
    assert len(result["decisions"]) == 8
    out = run(line)[1]
    assert out.startswith("payments went up") and "not a proven cause" in out
    assert run("locate synthetic-incident.csv --since 200")[1].startswith("Nobody changed")


def test_locate_names_the_frontend(data, real_data):
    window = "--since", "2022-08-23 12:02", "--until", "2022-08-23 12:07"
    assert data("locate", real_data / "boutique.csv", *window)["suspects"][0]["name"] == "frontend"


def test_backtest_needs_no_ratio(data):
    labels = "--labels synthetic-incident-labels.csv"
    result = data(f"backtest synthetic-incident.csv --baseline-rows 108 {labels}")
    assert [(a["name"], a["direction"]) for a in result["alarms"]] == [
        *(("payments", "up"), ("checkout", "up"), ("shipping", "down"))
    ]
    assert result["totals"]["auto"]["windows_found"] == len(result["windows"]) == 3
    assert len(result["components"]) == 8


def test_replay_reads_one_component_per_row(data):
    result = data(f"replay {LOG}")
    decisions = result["decisions"]
    assert [d["name"] for d in decisions] == result["order"]
    assert [d["first_row"] for d in decisions] == [
        361,
        *(d["last_row"] + 1 for d in decisions[:-1]),
    ]
    assert {d["name"] for d in decisions if d["verdict"] == "abnormal"} == {"web", "dns"}
    assert all(c["theta1"] == pytest.approx(3 * c["theta0"]) for c in result["components"])
    last = data(f"replay {LOG} --start-row 1200")["decisions"][-1]
    assert (last["verdict"], last["first_row"]) == ("undecided", None)


def test_backtest_sets_plain_beside_robust(data, run):
    line = f"backtest {LOG} --labels synthetic-labels.csv"
    totals = data(line)["totals"]
    assert totals["plain"]["false_alarm_rate"] > 0.03 > totals["robust"]["false_alarm_rate"]
    assert "windows found" in run(line)[1]
    decisions = data(f"backtest {LOG} --family poisson")["decisions"]
    assert sum(d["last_row"] - d["first_row"] + 1 for d in decisions) == 4 * (1200 - 360)


@pytest.mark.parametrize("policy", ["index", "switching"])
def test_the_slammer_worm_is_found(data, real_data, policy):
    line = f"replay --baseline-rows 2160 --ratio 3 --start-row 3230 --policy {policy}"
    assert [d["verdict"] for d in data(line, real_data / "slammer.csv")["decisions"]] == [
        "abnormal"
    ] * 3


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
