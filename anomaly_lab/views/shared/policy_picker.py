"""Choosing the policy that the index order is held against."""

from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_core.policies import POLICIES
from anomaly_lab.layout.controls import page_control
from anomaly_lab.state.session import session


def choose_rival(scenario: Scenario, **options: Any) -> str:
    """A policy that is not defined for the scenario says why, and gives way to a random order."""
    rival: str = page_control(
        st.selectbox,
        "Rival policy",
        name="rival",
        options=[name for name in POLICIES if name != "index"],
        format_func=lambda name: f"Against: {POLICIES[name].label}",
        width=240,
        **options,
    )
    if obstacle := POLICIES[rival].obstacle(scenario):
        st.info(f"{obstacle} A random order stands in.")
        return "random"
    if rival == "switching":
        session().hidden.discard("switch_delay")
    return rival
