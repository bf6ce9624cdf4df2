import numpy as np
import pandas as pd
import pytest

from anomaly_core import plan

UPLOAD, SINCE = "Upload a log", "Trouble began about"


def table(user):
    return user.shown("table")[0][0]


def verdicts(user):
    return table(user.look(tab="replay")).set_index("name")["verdict"].to_dict()


def test_the_bundled_incident_is_answered_on_arrival(visit):
    user = visit("Your data")
    assert user.headline.startswith("payments went up to 3.9 times its usual level")
    accused = table(user).query("verdict == 'abnormal'")
    assert accused[["name", "direction"]].to_numpy().tolist() == [
        *(["payments", "up"], ["checkout", "up"], ["shipping", "down"])
    ]
    assert "not a proven cause" in user.said("markdown")
    assert "Cleared: login, search, cart, images, reviews." in user.said("markdown")
    log, budget = user.shown("chart")
    assert log.layout["xaxis"]["type"] == "date"
    assert [mark["name"] for mark in budget.data if mark["name"]] == [
        *("Switching", "Index order", "Random order")
    ]
    user.set("text_input", SINCE, "11:00")
    assert user.headline.startswith("Nobody changed from 2025-03-03 11:00")
    user.set("text_input", SINCE, "2025-03-04")
    assert "outside the log" in user.said("error")
    assert len(user.shown("chart")) == 1  # to drag across instead


def test_an_alarm_leads_to_its_suspects(visit):
    user = visit("Your data", tab="backtest", baseline="21,120", budget="0")
    assert user.headline.startswith("3 alarms. The first: payments went up")
    assert "Rows 1 to 20 come before the baseline" in user.said("warning")
    user.press("Find what broke there")
    assert user.page.tab == "Which component broke?"
    assert user.find("text_input", SINCE).value in ("2025-03-03 13:20", "2025-03-03 13:21")
    assert table(user)["name"][0] == "payments"


def test_a_given_ratio_is_fitted_replayed_and_backtested(visit):
    user = visit("Your data", example="bursty", tab="fit")
    assert "3 of 4 components" in user.headline  # three of its series are made bursty
    assert verdicts(user) == {
        "web": "abnormal",
        "dns": "abnormal",
        "mail": "normal",
        "vpn": "normal",
    }
    totals = table(user.look(tab="backtest", **{"for": "ratio"})).set_index("family")
    assert totals.loc["plain", "false_alarm_rate"] > 0.03 > totals.loc["robust", "false_alarm_rate"]


def test_one_click_makes_the_fit_the_scenario_with_what_was_typed(visit):
    user = visit("Your data", example="steady", tab="fit")
    user.set("segmented_control", "Look for a", "Drop").set("number_input", "by a factor of", 2.0)
    user.type_over("fit", {("vpn", "cost"): 1e3}).press("Use this fit as the scenario")
    web = user.scenario.components[0]
    assert (web.theta0, web.theta1) == pytest.approx((40, 20), rel=0.03)
    assert user.go("Overview").headline.startswith("Test vpn first")


def test_a_stand_in_has_the_same_figures_wherever_it_goes(visit):
    user = visit("Your data", example="bursty", tab="fit").press("Use this fit as the scenario")
    reopened, columns = visit("Single test", **user.address), ["false_alarm", "miss", "method"]
    assert plan(reopened.scenario).table()[columns].equals(table(user)[columns])
    assert table(user)["method"].tolist() == [*["estimate"] * 3, "exact"]


def test_an_ambiguous_file_points_to_the_control_that_settles_it(visit):
    user = visit("Your data", tab="fit")
    user.upload(UPLOAD, "mine.csv", b"time,a\n1,5\n1,6\n2,7\n2,9\n3,4\n3,6\n4,8\n4,9\n")
    assert "Repeated times" in user.said("error")
    user.set("selectbox", "Repeated times", "sum")
    assert table(user)["theta0"].tolist() == [13.5]


def test_an_upload_survives_a_page_switch_and_lists_what_it_left_out(visit):
    rows = [f"{5 + n % 3},7" for n in range(60)]
    user = visit("Your data", budget="0")
    user.upload(UPLOAD, "mine.csv", "\n".join(["a,flat", *rows]).encode())
    assert user.go("Lessons").go("Your data").headline.startswith("Which component broke?")
    assert "too short" in user.set("text_input", SINCE, "4").said("error")
    assert "&quot;flat&quot; is left out" in user.look(tab="fit").said("warning")
    assert list(verdicts(user)) == ["a"]
    assert user.look(tab="backtest").headline.startswith("No alarm")


@pytest.mark.parametrize(
    "data", [b"", b"\x89PNG\r\n\x1a\n\0\0", b"a,b\n", b"a\n1\n", b"a\n1\n1\n1\n"]
)
def test_a_useless_file_gets_a_message_on_every_tab(visit, data):
    user = visit("Your data", tab="backtest").upload(UPLOAD, "mine.csv", data)
    for tab in ("locate", "backtest", "fit", "replay"):
        assert user.look(tab=tab, since="1").app.error


def test_an_upload_names_the_service_that_broke(visit, real_data):
    user = visit("Your data", tab="backtest")
    user.upload(UPLOAD, "boutique.csv", (real_data / "boutique.csv").read_bytes())
    user.look(tab="locate", budget="0").set("text_input", SINCE, "2022-08-23 12:02")
    assert user.set("text_input", "Until", "2022-08-23 12:07").headline.startswith(
        "frontend went up"
    )


def test_a_gap_in_the_clock_is_neither_drawn_across_nor_left_beside_the_search(visit):
    times = pd.date_range("2025-01-01", periods=80, freq="min")
    times = times.where(np.arange(80) < 60, times + pd.Timedelta(hours=12))
    values = np.random.default_rng(0).poisson(np.where(np.arange(80) < 64, 50, 500))
    file = pd.DataFrame({"time": times, "a": values}).to_csv(index=False).encode()
    user = visit("Your data").upload("Upload a log", "gap.csv", file)
    assert np.isnan(np.array(user.shown("chart")[0].data[0]["y"], float)).sum() == 1
    user.look(since="2025-01-01 13:04")
    assert user.shown("chart")[0].layout["xaxis"]["range"][0].startswith("2025-01-01T13")
    assert "The start of the trouble is" in user.look(since="2025-01-01 25:00").said("error")
    assert "cannot be watched" in user.look(tab="backtest", baseline="1,3").headline


def test_a_new_log_is_first_charted_by_the_components_that_stray_furthest(visit):
    values = pd.DataFrame(np.random.default_rng(0).poisson(50, (200, 9))).add_prefix("host-")
    values.loc[150:160, "host-8"] *= 4
    user = visit("Your data").upload(UPLOAD, "mine.csv", values.to_csv(index=False).encode())
    assert "host-8" in str(user.shown("chart")[0].layout)
    assert "4 of 9 components" in user.said("caption")
