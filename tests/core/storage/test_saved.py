import contextlib
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anomaly_core import Component, InputError, Scenario, preset
from anomaly_core.model import PRESETS
from anomaly_core.storage import SavedScenario, merge_saved, saved_from_json, saved_to_json, to_json

# What users' browsers hold. It must open for ever, so never edit it.
VERSION_1 = (
    '{"version":1,"saved":[{"name":"Café, à 2","day":"2026-12-22","seed":7,"scenario":{"version":1,'
    '"model":"independent","probes":2,"test":"sprt","boundaries":"wald","sample_sizes":"exact",'
    '"switch_delay":0,"own_order":[],"components":[{"name":"web","cost":10.0,"prior":0.3,'
    '"family":"poisson","theta0":5.0,"theta1":10.0,"alpha":0.01,"beta":0.01}]}}]}'
).encode()
DAY = date(2026, 12, 22)
SHOP, DOS = (SavedScenario(preset(name), 0, DAY) for name in ("shop", "dos"))


def test_version_1_keeps_its_meaning():
    web = Component(name="web", cost=10, prior=0.3, theta0=5, theta1=10)
    scenario = Scenario(components=[web], probes=2)
    assert saved_from_json(VERSION_1) == {"Café, à 2": SavedScenario(scenario, 7, DAY)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_preset_comes_back_in_its_place(encoding):
    saved = {name: SavedScenario(preset(name), 2**53 - 1, DAY) for name in PRESETS}
    again = saved_from_json(saved_to_json(saved).encode(encoding))
    assert list(again.items()) == list(saved.items())


def test_merging_replaces_nothing_and_repeats_nothing():
    later = SHOP._replace(day=date(2027, 1, 1))
    merged = merge_saved({"a": SHOP, "b": SHOP}, {"a": later, "b": DOS, "c": DOS})
    assert merged == {"a": SHOP, "b": SHOP, "b (2)": DOS, "c": DOS}
    assert merge_saved(merged, {"b": DOS}) == merged
    longest = merge_saved({"x" * 60: SHOP}, {"x" * 60: DOS})
    assert saved_from_json(saved_to_json(longest).encode()) == longest


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'{"version":1,"saved"', b'{"version":2,"saved"', "version 2; upgrade"),
        (b'"prior":0.3', b'"prior":3', "Saved scenario 1.*prior is 3"),
        (b'"seed":7', b'"seed":-7', "Saved scenario 1: seed"),
        (b"2026-12-22", b"today", "day must be a date"),
        ("Café, à 2".encode(), b" ", "name is missing"),
        ("Café, à 2".encode(), rb"\ud800", "broken character"),
        (b"]}}]}", b"", "JSON breaks"),
        (VERSION_1, to_json(preset("dos")).encode(), "not a file of saved scenarios"),
    ],
)
def test_a_fault_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        saved_from_json(VERSION_1.replace(old, new))


def test_there_is_a_limit_to_their_number():
    with pytest.raises(InputError, match="201 saved scenarios, and the limit is 200"):
        saved_to_json({str(k): SHOP for k in range(201)})


@given(st.integers(0, len(VERSION_1)), st.integers(0, 20), st.binary(max_size=6))
def test_whatever_can_be_read_can_be_written_again(at, cut, inserted):
    saved = {}
    with contextlib.suppress(InputError):
        saved = saved_from_json(VERSION_1[:at] + inserted + VERSION_1[at + cut :])
    assert saved_from_json(saved_to_json(saved).encode()) == saved
