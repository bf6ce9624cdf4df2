import re

import pytest

TAB, UPLOAD = "Your data tab", "Upload a log"


def decisions(user):
    return user.open(TAB, "replay").shown("table")[0][0].set_index("name")


def test_the_example_works_with_no_upload(visit):
    user = visit("Your data")
    assert "3 of 4 components" in user.headline  # three of its series are made bursty
    assert decisions(user)["verdict"].to_dict() == {
        **{"web": "abnormal", "dns": "abnormal", "mail": "normal", "vpn": "normal"}
    }
    totals = user.open(TAB, "backtest").shown("table")[0][0].set_index("family")
    assert totals.loc["plain", "false_alarm_rate"] > 0.03 > totals.loc["robust", "false_alarm_rate"]


def test_one_click_makes_the_fit_the_scenario_with_what_was_typed(visit):
    user = visit("Your data").set("selectbox", "Or try an example", "steady")
    user.set("segmented_control", "Look for a", "Drop").set("number_input", "by a factor of", 2.0)
    slot = next(key for key in user.app.session_state if re.search("steady.* overrides$", key))
    user.open(slot, {("vpn", "cost"): 1e3}).press("Use this fit as the scenario")
    web = user.scenario.components[0]
    assert (web.theta0, web.theta1) == pytest.approx((40, 20), rel=0.03)
    assert user.go("Overview").headline.startswith("Test vpn first")


def test_an_ambiguous_file_points_to_the_control_that_settles_it(visit):
    rows = [f"0{day}/01/2025,{day + 3}" for day in range(1, 10)]
    user = visit("Your data").upload(UPLOAD, "mine.csv", "\n".join(["date,a", *rows]).encode())
    user.upload(UPLOAD, "mine.csv", b"time,a\n1,5\n1,6\n2,7\n2,9\n3,4\n3,6\n4,8\n4,9\n")
    assert "Repeated times" in user.said("error")
    user.set("selectbox", "Repeated times", "sum")
    assert user.shown("table")[0][0]["theta0"].tolist() == [13.5]


def test_an_upload_survives_a_page_switch_and_lists_what_it_left_out(visit):
    rows = [f"{5 + n % 3},7" for n in range(60)]
    user = visit("Your data").upload(UPLOAD, "mine.csv", "\n".join(["a,flat", *rows]).encode())
    user.go("Lessons").go("Your data")
    assert "&quot;flat&quot; is left out" in user.said("warning")
    assert decisions(user).index.tolist() == ["a"]
    assert user.open(TAB, "backtest").said("header").count("raises 0 alarms") == 1


@pytest.mark.parametrize(
    "data", [b"", b"\x89PNG\r\n\x1a\n\0\0", b"a,b\n", b"a\n1\n", b"a\n1\n1\n1\n"]
)
def test_a_useless_file_gets_a_message(visit, data):
    assert visit("Your data").upload(UPLOAD, "mine.csv", data).app.error


def test_the_slammer_worm_is_found(visit, real_data):
    user = visit("Your data").upload(
        UPLOAD, "slammer.csv", (real_data / "slammer.csv").read_bytes()
    )
    assert user.find("number_input", "to row").value == 2160
    user.open(TAB, "replay").set("number_input", "Start at row", 3230)
    assert decisions(user)["verdict"].tolist() == ["abnormal"] * 3
    user.open(TAB, "backtest")
    user.upload("Upload labels", "labels.csv", (real_data / "slammer_labels.csv").read_bytes())
    assert "False alarms: 6.2% for the plain test" in user.said("header")
