from anomaly_lab.shell import sidebar, work
from anomaly_lab.shell.page import Page


def test_a_quick_answer_goes_ahead_of_the_controls_and_a_slow_one_after(visit, monkeypatch):
    drawn = []
    monkeypatch.setattr(Page, "chart", lambda *_: drawn.append("chart"))
    monkeypatch.setattr(sidebar, "_observations", lambda _: drawn.append("controls"))
    monkeypatch.setattr(work, "_QUIET_SECONDS", 1e9)
    user = visit()
    assert drawn == ["controls", "chart"]
    user.set("select_slider", "Components, K", 11)
    assert drawn[2:] == ["chart", "controls"]
    monkeypatch.setattr(work, "_QUIET_SECONDS", 0)
    user.set("select_slider", "Components, K", 12)
    assert drawn[4:] == ["controls", "chart"]


def test_a_fault_in_a_page_leaves_the_controls(visit, monkeypatch):
    user = visit()
    monkeypatch.setattr(Page, "chart", lambda *_: 1 / 0)
    assert user.app.run().exception
    assert "Reset" in [button.label for button in user.app.sidebar.button]
