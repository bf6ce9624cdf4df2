"""The browser's side is a stand-in here; tests/browser works the real one."""

import re

import pytest

from anomaly_core import plan, preset
from anomaly_core.storage import saved_from_json, to_json
from anomaly_lab.components import browser_storage
from anomaly_lab.export.report import report
from anomaly_lab.export.snippet import snippet

K = "Components, K"


class Storage:
    def __init__(self):
        self.found, self.failure = {"text": None}, None

    def __call__(self, key, order):
        if order:
            self.found |= {"wrote": order["id"], "failure": self.failure}
            if not self.failure:
                assert order["before"] == self.found["text"]
                self.found["text"] = order["text"]
        return self.found

    @property
    def saved(self):
        return saved_from_json(self.found["text"].encode())


@pytest.fixture
def storage(monkeypatch):
    monkeypatch.setattr(browser_storage, "_exchange", storage := Storage())
    return storage


@pytest.fixture
def user(visit, storage):
    return visit("What if", tab="saved")


def save(user, name):
    user.find("text_input", "Save this scenario as").set_value(name)
    return user.press("Save")


def test_saving_replacing_renaming_and_deleting_lose_nothing_unasked(user, storage):
    assert "name is missing" in save(user, " ").said("error")
    save(user, " one ").set("select_slider", K, 3)
    assert "Replaced" in save(user, "one").said("markdown")
    assert storage.saved["one"].scenario == user.scenario
    assert user.press("Restore it").press("Open *one*").scenario == preset("shop")

    save(user, "two").app.text_input(key="new name two").set_value("one")
    assert "is taken" in user.press("Rename").said("error")
    user.app.text_input(key="new name two").set_value("three")
    user.press("Rename").press("Delete one")
    assert list(storage.saved) == ["three"]
    user.press("Restore it")
    assert list(storage.saved) == ["one", "three"]


def test_an_import_adds_to_what_is_there(user, storage):
    save(user, "mine")
    export, label = storage.found["text"].encode(), "An exported list, or a scenario file"
    save(user.set("select_slider", K, 3), "mine")
    user.upload(label, "all.json", export)
    assert "1 already here" in user.upload(label, "all.json", export).said("markdown")
    user.upload(label, "attack.json", to_json(preset("dos")).encode())
    assert "cut.json: The JSON breaks" in user.upload(label, "cut.json", export[:-9]).said("error")
    sizes = {name: len(saved.scenario.components) for name, saved in storage.saved.items()}
    assert sizes == {"mine": 3, "mine (2)": 7, "attack": len(preset("dos").components)}


def test_a_comparison_opens_where_nothing_is_saved(user, storage, visit, capsys):
    save(user, "*all*").set("select_slider", K, 3)
    user.app.multiselect(key="compare").set_value(["*all*", ""])
    now, before = plan(user.run().scenario), plan(preset("shop"))
    saving, in_total = (
        1 - now.expected_cost / before.expected_cost,
        1 - now.total_cost / before.total_cost,
    )
    assert (
        user.headline == f"“The present scenario” costs {in_total:.1%} less in total than “*all*”"
    )
    (figures, _), (inputs, _) = user.shown("table")
    assert figures.set_index("result").loc["Change in cost"].tolist() == ["–", f"{-saving:.1%}"]
    assert inputs.iloc[:, 2:].to_numpy().tolist() == [["yes", "no"]] * 4
    assert "<th>1. *all*</th>" in re.sub("<th [^>]*>", "<th>", report(user.page))
    exec(snippet(user.page), {})
    assert f"{-saving:.6f}" in capsys.readouterr().out
    storage.found = {"text": None}
    assert visit("What if", **user.address).headline == user.headline


def test_full_or_forbidden_storage_offers_the_file(user, storage):
    def downloads():
        return [button.label for button in user.app.main.download_button]

    storage.failure = "full"
    assert "storage is full" in save(user, "one").said("error")
    assert "Saved" not in user.said("markdown")
    assert "Download the file" in downloads()
    storage.found["forbidden"] = True
    assert "does not let the page store" in user.run().said("warning")
    assert downloads() == ["Save scenario"]


def test_storage_that_cannot_be_read_is_left_alone(user, storage):
    storage.found["text"] = newer = '{"version":2,"saved":[]}'
    assert "upgrade Anomaly Lab" in user.run().said("error")
    assert not user.app.main.text_input
    user.press("Empty the list").press("Restore it")
    assert storage.found["text"] == newer
