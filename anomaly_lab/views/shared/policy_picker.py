"""The control that chooses which policy the index order is compared with."""

from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_core.policies import POLICIES
from anomaly_lab.layout.controls import page_control
from anomaly_lab.state.session import session


def choose_rival(scenario: Scenario, **options: Any) -> str:
    """Draw the list of policies, and return the name of the chosen one.

    If that policy does not apply to the scenario, say why and return "random".
    """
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
        st.info(f"{obstacle} A random order is shown instead.")
        return "random"
    if rival == "switching":
        session().hidden.discard("switch_delay")
    return rival
