"""The address bar as a link to the whole view, with one entry in the history for each change."""

from urllib.parse import quote_plus

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from anomaly_core import InputError, Scenario, load_scenario
from anomaly_core.common import MAX_LINK_LENGTH
from anomaly_core.model import is_regular
from anomaly_core.storage import from_token, to_json, to_token
from anomaly_lab.state import view
from anomaly_lab.state.session import (
    MAX_SEED,
    Session,
    default_scenario,
    example_seed,
    preset_names,
)
from anomaly_lab.state.view import TOO_LARGE
from anomaly_lab.state.widget_sync import forget_widgets

_SHOWN = "address shows"  # what `_standing` gave when the address was last read or written


def read(state: Session, arrived: bool) -> None:
    """On a session's first run, and after Back or Forward.

    At other times the session knows better: a browser that lags behind sends an older address.
    """
    first, shown = _SHOWN not in st.session_state, view.current()
    if first or getattr(get_script_run_ctx(), "is_history_navigation", False):
        link = st.query_params.to_dict()
        _take_scenario(state, link, first)
        state.editing = link.get("edit") == "1"
        shown.take(link)
        forget_widgets()
        st.session_state[_SHOWN] = _standing(state)
    elif arrived:  # by one of our own links, which may name a view of its own
        if link := st.query_params.to_dict():
            shown.take(link)
        shown.unchecked.clear()  # a value that the scenario has outgrown is no fault of the link
        shown.changed = link != parameters(state, shown.page)


def write(state: Session) -> None:
    """Only after a change, since Streamlit makes an entry in the history of every write."""
    shown = view.current()
    if shown.changed or st.session_state[_SHOWN] != _standing(state):
        st.session_state[_SHOWN] = _standing(state)
        shown.changed, shown.rejected = False, []
        st.query_params.from_dict(parameters(state, shown.page))


def parameters(state: Session, page: str) -> dict[str, str]:
    """Of the link to the page with this title, as the user left it."""
    texts = _within_limit(view.current().of(page)) | ({"edit": "1"} if state.editing else {})
    return {"seed": str(state.seed), **texts, "s": _token(state)[0]}


def link_refusal(state: Session) -> str | None:
    """Why the scenario is not in the link, if it is not."""
    return _token(state)[1]


def left_out() -> list[str]:
    """The names of what the page shows, but its link has no room for."""
    shown = view.current()
    return [name for name, text in _within_limit(shown.of(shown.page)).items() if text == TOO_LARGE]


def pack(scenario: Scenario) -> str:
    """A scenario as part of a view. One that no link can hold is still of use in the session."""
    token, too_large = _token_or_obstacle(scenario)
    return to_json(scenario) if too_large else token


def unpack(text: str) -> Scenario:
    return load_scenario(text.encode()) if text.startswith("{") else from_token(text)


def _standing(state: Session) -> tuple[Scenario, int, bool]:
    return state.scenario, state.seed, state.editing


def _take_scenario(state: Session, link: dict[str, str], first: bool) -> None:
    scenario, said = state.scenario, []
    try:
        if link.get("s") == TOO_LARGE:
            hint = "ask for its file" if first else "Undo and Redo can bring it back"
            raise InputError(f"That scenario was too large for a link; {hint}.")
        if "s" in link:
            scenario = from_token(link["s"])
        elif not first:
            scenario = default_scenario()
    except InputError as error:
        said.append(f"{error} This is the default scenario." if first else str(error))
    seed = link.get("seed", usual := str(example_seed(scenario)))
    if not (seed.isascii() and seed.isdigit() and len(seed) < 20 and int(seed) <= MAX_SEED):
        seed = usual
        said.append(f"The link's seed is damaged, so the seed is {seed}.")
    state.arrive(scenario, int(seed), edited=_may_be_typed(scenario), said=said)
    if first:
        state.past.clear()


def _may_be_typed(scenario: Scenario) -> bool:
    """What a preset or the sliders can make again needs no warning before it is changed."""
    from_sliders = len(scenario.components) > 2 and is_regular(scenario)
    return not from_sliders and scenario not in preset_names()


def _within_limit(texts: dict[str, str]) -> dict[str, str]:
    """The view has as much room as the scenario, and its longest values give way first."""
    kept, room = dict(texts), MAX_LINK_LENGTH
    for name in sorted(texts, key=lambda name: len(texts[name])):
        if len(texts[name]) > room or (room := room - len(quote_plus(texts[name]))) < 0:
            kept[name] = TOO_LARGE
    return kept


def _token(state: Session) -> tuple[str, str | None]:
    """Kept by identity: every page link asks, and hashing a large scenario each time would show."""
    scenario, token = st.session_state.get("token", (None, None))
    if scenario is not state.scenario:
        st.session_state["token"] = state.scenario, (token := _token_or_obstacle(state.scenario))
    return token


def _token_or_obstacle(scenario: Scenario) -> tuple[str, str | None]:
    try:
        return to_token(scenario), None
    except InputError as error:
        return TOO_LARGE, str(error)
