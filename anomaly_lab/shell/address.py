"""The address bar as a link to the scenario, the seed and the page."""

from collections.abc import Sequence

import streamlit as st

from anomaly_core import InputError, Scenario
from anomaly_core.model import is_regular
from anomaly_core.storage import from_token, to_token
from anomaly_lab.shell.sidebar import preset_names
from anomaly_lab.shell.state import MAX_SEED, Session
from anomaly_lab.shell.work import cached_for_user

_TOO_LARGE = "too-large"


def read(state: Session) -> None:
    """Only on a session's first run: later, the browser may still hold an older address."""
    if st.session_state.get("address read"):
        return
    st.session_state["address read"] = True
    token, seed = st.query_params.get("s"), st.query_params.get("seed", "0")
    try:
        if token == _TOO_LARGE:
            raise InputError("That scenario was too large for a link; ask for its file.")
        if token is not None and (scenario := from_token(token)) != state.scenario:
            state.load(scenario, edited=_may_be_typed(scenario))
    except InputError as error:
        state.notices.append(f"{error} This is the default scenario.")
    if seed.isascii() and seed.isdigit() and len(seed) < 20 and int(seed) <= MAX_SEED:
        state.seed = int(seed)
    else:
        state.notices.append("The link's seed is damaged, so the seed is 0.")


def choice(name: str, options: Sequence[str], slot: str) -> str:
    """A page's own choice, such as its tab: kept in `slot`, and in the address as `name`."""
    if slot not in st.session_state:
        linked = st.query_params.get(name, options[0])
        if linked not in options:
            st.warning(f"The link names a {name} that does not exist, so this is the first one.")
        st.session_state[slot] = linked if linked in options else options[0]
    if st.query_params.get(name, options[0]) != (chosen := st.session_state[slot]):
        st.query_params[name] = chosen
    return str(chosen)


def choose(slot: str, option: str) -> None:
    st.session_state[slot] = option


def _may_be_typed(scenario: Scenario) -> bool:
    """What a preset or the sliders can make again needs no warning before it is changed."""
    from_sliders = len(scenario.components) > 2 and is_regular(scenario)
    return not from_sliders and scenario not in preset_names()


def write(state: Session) -> tuple[dict[str, str], str | None]:
    """The link's parameters, and why the scenario is not among them, if it is not."""
    try:
        token, obstacle = cached_for_user("token", to_token, state.scenario), None
    except InputError as error:
        token, obstacle = _TOO_LARGE, str(error)
    link = {"seed": str(state.seed), "s": token}
    if any(st.query_params.get(key) != value for key, value in link.items()):
        st.query_params.update(link)
    return link, obstacle
