import pytest

LOG = "synthetic-bursty.csv --baseline-rows 360 --ratio 3"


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
