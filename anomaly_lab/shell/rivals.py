"""Choosing the policy that the index order is held against."""

from functools import partial
from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_core.policies import POLICIES
from anomaly_lab.shell import address
from anomaly_lab.shell.binding import synced_widget


def choose_rival(scenario: Scenario, **options: Any) -> str:
    """A policy that is not defined for the scenario says why, and gives way to a random order."""
    names = [name for name in POLICIES if name != "index"]
    synced_widget(
        st.selectbox,
        "Rival policy",
        rival := address.choice("rival", names, "rival"),
        partial(address.choose, "rival"),
        options=names,
        format_func=lambda name: f"Against: {POLICIES[name].label}",
        width=240,
        **options,
    )
    if obstacle := POLICIES[rival].obstacle(scenario):
        st.info(f"{obstacle} A random order stands in.")
        return "random"
    return rival
