"""The address bar as a link to the whole view, with one entry in the history for each change."""

from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from anomaly_core import InputError, Scenario
from anomaly_core.model import is_regular
from anomaly_core.storage import from_token, to_token
from anomaly_lab.shell import view
from anomaly_lab.shell.binding import forget_widgets
from anomaly_lab.shell.state import MAX_SEED, Session, default_scenario, example_seed, preset_names
from anomaly_lab.shell.work import cached_for_user

_TOO_LARGE = "too-large"
_SHOWN = "address shows"  # the scenario and the seed


def read(state: Session, arrived: bool) -> None:
    """On a session's first run, and after Back or Forward.

    At other times the session knows better: a browser that lags behind sends an older address.
    """
    first = _SHOWN not in st.session_state
    if not (first or getattr(get_script_run_ctx(), "is_history_navigation", False)):
        if arrived and st.query_params:  # by a link, which may name a view of its own
            view.current().take(st.query_params.to_dict())
        return
    link, said = st.query_params.to_dict(), list[str]()
    scenario = state.scenario if first else default_scenario()
    try:
        if link.get("s") == _TOO_LARGE:
            scenario = state.scenario
            raise InputError("That scenario was too large for a link; ask for its file.")
        if "s" in link:
            scenario = from_token(link["s"])
    except InputError as error:
        said.append(f"{error} This is the default scenario." if first else str(error))
    seed = link.get("seed", usual := str(example_seed(scenario)))
    if not (seed.isascii() and seed.isdigit() and len(seed) < 20 and int(seed) <= MAX_SEED):
        seed = usual
        said.append(f"The link's seed is damaged, so the seed is {seed}.")
    state.arrive(scenario, int(seed), edited=_may_be_typed(scenario), said=said, first=first)
    view.current().take(link)
    forget_widgets()
    st.session_state[_SHOWN] = state.scenario, state.seed


def choice(name: str, options: Sequence[str], slot: str) -> str:
    st.session_state[f"choice {slot}"] = linked = view.Linked(name, options[0], options=options)
    return str(linked.value)


def choose(slot: str, option: str) -> None:
    st.session_state[f"choice {slot}"].set(option)


def write(state: Session) -> None:
    """Only after a change, since Streamlit makes an entry in the history of every write."""
    shown = view.current()
    if shown.changed or st.session_state[_SHOWN] != (state.scenario, state.seed):
        st.session_state[_SHOWN] = state.scenario, state.seed
        shown.changed, shown.rejected = False, []
        st.query_params.from_dict(parameters(state, shown.page))


def parameters(state: Session, page: str) -> dict[str, str]:
    """Of the link to the page with this title, as the user left it."""
    return {"seed": str(state.seed), **view.current().of(page), "s": _token(state)[0]}


def obstacle(state: Session) -> str | None:
    """Why the scenario is not in the link, if it is not."""
    return _token(state)[1]


def _token(state: Session) -> tuple[str, str | None]:
    return cached_for_user("token", _token_or_obstacle, state.scenario)


def _token_or_obstacle(scenario: Scenario) -> tuple[str, str | None]:
    try:
        return to_token(scenario), None
    except InputError as error:
        return _TOO_LARGE, str(error)


def _may_be_typed(scenario: Scenario) -> bool:
    """What a preset or the sliders can make again needs no warning before it is changed."""
    from_sliders = len(scenario.components) > 2 and is_regular(scenario)
    return not from_sliders and scenario not in preset_names()
