"""Read and write the page's address, which holds the scenario, the seed and the view.

Each change adds one entry to the browser's history.
"""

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

_SHOWN = "address shows"  # what `_linked_state` gave when the address was last read or written


def read(state: Session, arrived: bool) -> None:
    """Load the state from the address, on a session's first run and after Back or Forward.

    Other runs ignore the address, because a browser that lags behind sends an old one. `arrived`
    means that the user came from another page, and then only the view is read.
    """
    first, shown = _SHOWN not in st.session_state, view.current()
    if first or getattr(get_script_run_ctx(), "is_history_navigation", False):
        link = st.query_params.to_dict()
        _take_scenario(state, link, first)
        state.editing = link.get("edit") == "1"
        shown.take(link)
        forget_widgets()
        st.session_state[_SHOWN] = _linked_state(state)
    elif arrived:  # by a page link, which may set some of the page's controls
        if link := st.query_params.to_dict():
            shown.take(link)
        shown.unchecked.clear()  # values that no longer fit the scenario are dropped silently
        shown.changed = link != parameters(state, shown.page)


def write(state: Session) -> None:
    """Update the address if anything changed. Each write adds an entry to the browser's history."""
    shown = view.current()
    if shown.changed or st.session_state[_SHOWN] != _linked_state(state):
        st.session_state[_SHOWN] = _linked_state(state)
        shown.changed, shown.rejected = False, []
        st.query_params.from_dict(parameters(state, shown.page))


def parameters(state: Session, page: str) -> dict[str, str]:
    """Return the query parameters of a link to the page with this title, as the user left it."""
    texts = _within_limit(view.current().of(page)) | ({"edit": "1"} if state.editing else {})
    return {"seed": str(state.seed), **texts, "s": _token(state)[0]}


def link_refusal(state: Session) -> str | None:
    """Return the reason why the scenario does not fit into a link, or None if it fits."""
    return _token(state)[1]


def left_out() -> list[str]:
    """Return the names of the open page's parameters that are too long for its link."""
    shown = view.current()
    return [name for name, text in _within_limit(shown.of(shown.page)).items() if text == TOO_LARGE]


def pack(scenario: Scenario) -> str:
    """Encode a scenario for a view: as a link token, or as JSON if it is too large for a link."""
    token, too_large = _token_or_refusal(scenario)
    return to_json(scenario) if too_large else token


def unpack(text: str) -> Scenario:
    """Decode a scenario that `pack` encoded."""
    return load_scenario(text.encode()) if text.startswith("{") else from_token(text)


def _linked_state(state: Session) -> tuple[Scenario, int, bool]:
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
    """Return whether the scenario would be hard to recreate from a preset and the sliders."""
    from_sliders = len(scenario.components) > 2 and is_regular(scenario)
    return not from_sliders and scenario not in preset_names()


def _within_limit(texts: dict[str, str]) -> dict[str, str]:
    """Replace the longest values with `TOO_LARGE`, until the rest fit into `MAX_LINK_LENGTH`."""
    kept, room = dict(texts), MAX_LINK_LENGTH
    for name in sorted(texts, key=lambda name: len(texts[name])):
        if len(texts[name]) > room or (room := room - len(quote_plus(texts[name]))) < 0:
            kept[name] = TOO_LARGE
    return kept


def _token(state: Session) -> tuple[str, str | None]:
    """Return the scenario's token, cached by identity because hashing a large scenario is slow."""
    scenario, token = st.session_state.get("token", (None, None))
    if scenario is not state.scenario:
        st.session_state["token"] = state.scenario, (token := _token_or_refusal(state.scenario))
    return token


def _token_or_refusal(scenario: Scenario) -> tuple[str, str | None]:
    try:
        return to_token(scenario), None
    except InputError as error:
        return TOO_LARGE, str(error)
