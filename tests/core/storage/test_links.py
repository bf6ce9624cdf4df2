import base64
import contextlib
import json
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anomaly_core import Component, InputError, Scenario, preset
from anomaly_core.common.errors import LimitError
from anomaly_core.model import presets
from anomaly_core.model.component import FIELDS
from anomaly_core.model.presets import PRESETS
from anomaly_core.storage.links import from_token, to_token

VERSION_1 = (
    "1.eNo1j0GOgzAMRe_idYoCI6DiKm2FDLgQKSQoTmg7Ve8-DqNusnj-fs5_w06BjXfQlQpWP5GFDug52sRmJ1CwBT"
    "8QQ1cpiMRRpjzbEGUy-OQmDCZPwaIR5AemsGMUYT_6nNaF1mJmXDdLPZvfI01PHLOCHyaOSy9X8SVZETxc78NEAb"
    "rLTcHo1807clGW3uBwJeFwTeeJ7tfU1j_lNdVNcxaV1i0cG_nqpZS7qir0LRcwPut0UdVKF20t7I6rsa_s2rxhlv"
    "oKZkzMBl22xIUi6q-nPDwHKzOrhZ3-IdptwUMuLfMjbJBcjtFJN1_GZl4zdMna41-fzx91_nR_"
)


def packed(data):
    return "1." + base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")


def test_a_version_1_link_keeps_its_meaning():
    parts = [
        Component(name="路由器", cost=10, prior=0.25, theta0=10, theta1=15, beta=1e-6),
        Component(name="007", cost=2, prior=0.75, family="gaussian", sigma=2, theta0=1, theta1=-1),
    ]
    assert from_token(VERSION_1) == Scenario(
        components=parts,
        model="exclusive",
        probes=2,
        test="sglrt",
        boundaries="lai",
        observation_cost=0.001,
    )


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_survives_its_link(name):
    assert from_token(to_token(preset(name))) == preset(name)


@given(st.text(min_size=1).filter(str.strip), st.floats(0, 1e15), st.floats(0, 1))
def test_any_name_and_number_survives_in_characters_that_need_no_escaping(name, cost, prior):
    part = Component(name=name, cost=cost, prior=prior, theta0=1, theta1=2)
    scenario = Scenario(components=[part], own_order=[name])
    token = to_token(scenario)
    assert from_token(token) == scenario
    assert token.isascii()
    assert all(character.isalnum() or character in "._-" for character in token)


def test_a_link_cut_short_anywhere_is_refused():
    for length in range(len(VERSION_1)):
        with pytest.raises(InputError, match="damaged"):
            from_token(VERSION_1[:length])


@given(st.integers(0, len(VERSION_1) - 1), st.text(max_size=3))
def test_a_changed_link_is_refused_or_unchanged_in_meaning(at, text):
    with contextlib.suppress(InputError):
        assert from_token(VERSION_1[:at] + text + VERSION_1[at + 1 :]) == from_token(VERSION_1)


@given(
    st.recursive(
        st.none() | st.integers() | st.floats() | st.text(max_size=3),
        lambda inner: (
            st.lists(inner, max_size=2)
            | st.dictionaries(st.sampled_from(FIELDS), inner, max_size=4)
        ),
        max_leaves=8,
    )
)
def test_any_content_opens_or_is_refused(content):
    for whole in (content, {"components": content}):
        with contextlib.suppress(InputError):
            from_token(packed(json.dumps(whole).encode()))


def test_a_newer_link_says_so():
    with pytest.raises(InputError, match="newer"):
        from_token("2" + VERSION_1[1:])


def test_a_scenario_too_large_for_a_link_is_offered_the_file():
    large, rng = presets.figure_1(1_000), np.random.default_rng(0)
    large = replace(large, components=[replace(c, prior=rng.random()) for c in large.components])
    with pytest.raises(LimitError, match="file"):
        to_token(large)


def test_a_short_link_with_too_many_components_is_refused():
    with pytest.raises(LimitError, match="components"):
        from_token(packed(json.dumps({"components": {"cost": [1] * 100_000}}).encode()))
