import contextlib
import csv
import io
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anomaly_core import Component, InputError, Scenario, load_scenario, preset, save_scenario
from anomaly_core.model.component import FIELDS
from anomaly_core.model.presets import PRESETS
from anomaly_core.model.scenario import SETTINGS
from anomaly_core.storage import component_table, to_csv, to_dict, to_json

VERSION_1 = b"""{
  "version": 1, "model": "independent", "probes": 1, "test": "sprt", "boundaries": "wald",
  "components": [
    {"name": "edge-1", "cost": 10, "prior": 0.8, "family": "poisson",
     "theta0": 10, "theta1": 15, "alpha": 0.01, "beta": 1e-6}
  ]
}"""
NAMES = [
    "=1+1",
    "007",
    "<a href=x>",
    "路由器",
    "**b**",
    "-3",
    "@x",
    "'=a",
    'a,"b";c',
    "null",
    "1e3",
    "#1",
]

values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from(["sglrt", "exclusive", "gaussian", "lai", 10**400, 1e-320]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3)
    ),
    max_leaves=4,
)


def test_a_version_1_file_keeps_its_meaning():
    part = Component(name="edge-1", cost=10, prior=0.8, theta0=10, theta1=15, beta=1e-6)
    assert load_scenario(VERSION_1) == Scenario(components=[part])


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_survives_its_file_and_its_table(tmp_path, name):
    scenario = replace(preset(name), switch_delay=2, own_order=preset(name).names[::-1])
    save_scenario(scenario, tmp_path / "scenario.json")
    assert load_scenario(tmp_path / "scenario.json") == scenario
    assert load_scenario(to_csv(component_table(scenario))).components == scenario.components


@pytest.mark.parametrize("names", [NAMES, *([name] for name in NAMES)])
def test_awkward_names_survive_and_never_become_formulas(component, names):
    scenario = Scenario(components=[component(name=name, lower=-2.125) for name in names])
    data = to_csv(component_table(scenario))
    assert load_scenario(data) == load_scenario(to_json(scenario).encode()) == scenario
    rows = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert not any(row["name"].startswith(tuple("=+-@")) for row in rows)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_loads(encoding):
    assert load_scenario(VERSION_1.decode().encode(encoding)) == load_scenario(VERSION_1)


def test_a_file_in_a_legacy_code_page_loads_and_says_that_it_guessed():
    scenario = load_scenario(VERSION_1.replace(b"edge-1", "entrée".encode("cp1252")))
    assert scenario.names[0] == "entrée"
    assert "guessed to be cp1252" in scenario.notices[0]


def test_a_comment_before_the_json_is_named():
    with pytest.raises(InputError, match=r"line 1.*comment"):
        load_scenario(b"// saved today\n" + VERSION_1)


def test_a_table_takes_defaults_and_the_callers_settings():
    scenario = load_scenario(b"name,cost,prior,theta0,theta1\na,1,0.99,10,15\n", model="exclusive")
    c = scenario.components[0]
    assert (c.alpha, c.beta, c.family, c.prior) == (0.01, 0.01, "poisson", 1)
    assert "rescaled" in scenario.notices[0]


def test_another_test_brings_its_own_boundaries():
    assert load_scenario(VERSION_1, test="sglrt").boundaries == "calibrated"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version": 1', b'"version": 2', "upgrade"),
        (b'"probes"', b'"probs"', 'Did you mean "probes"'),
        (b'"theta1"', b'"theta_1"', 'Component "edge-1".*Did you mean "theta1"'),
        (b'"cost": 10,', b"", 'Component "edge-1": cost is missing'),
        (b'"cost": 10,', b'"cost": 10, "cost": 11,', "twice"),
        (b'"cost": 10,', b'"cost": NaN,', "cost"),
        (b'"cost": 10,', b'"cost": 10', "line 4"),
        (b'"cost": 10', b'"cost": ' + b"9" * 5_000, "too long"),
        (b'"cost": 10', b'"cost": ' + b"[" * 100_000, "JSON"),
        (b'"name": "edge-1",', b"", "Component 1: name"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_file_says_what_to_mend(old, new, message):
    with pytest.raises(InputError, match=message):
        load_scenario(VERSION_1.replace(old, new))


@given(st.sampled_from([*FIELDS, *SETTINGS, "version", "components"]), values)
def test_any_value_in_any_field_loads_or_is_refused(field, value):
    content = to_dict(preset("wald-misleads"))
    (content["components"][0] if field in FIELDS else content)[field] = value
    with contextlib.suppress(InputError):
        scenario = load_scenario(json.dumps(content).encode())
        assert load_scenario(to_json(scenario).encode()) == scenario


@given(st.integers(0, len(VERSION_1)), st.integers(0, 20), st.binary(max_size=6))
def test_any_damage_to_the_bytes_loads_or_is_refused(at, cut, inserted):
    with contextlib.suppress(InputError):
        load_scenario(VERSION_1[:at] + inserted + VERSION_1[at + cut :])
