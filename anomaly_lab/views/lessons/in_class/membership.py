"""Which class this browser is in, and whether it leads the class or attends it."""

import os
import re
import secrets
from typing import NamedTuple

import streamlit as st

from anomaly_core import InputError
from anomaly_lab.classroom.address import SITE_VARIABLE, site_from
from anomaly_lab.classroom.registry import CLASSES
from anomaly_lab.classroom.room import Room
from anomaly_lab.components import browser_storage
from anomaly_lab.state import view
from anomaly_lab.state.view import Linked

BROWSER_KEY = "browser key"  # its name in the session state
_STORED_AS = "anomaly-lab class key"
_KEY = re.compile("[0-9a-f]{64}")
_STARTING, _ON_PHONE = "starting a class", "attending a class"


class Member(NamedTuple):
    """A browser in a class. The key is secret, and must never be drawn."""

    room: Room
    key: str

    @property
    def leads(self) -> bool:
        """Whether this is the lecturer's browser."""
        return self.room.is_led_by(self.key)


class WaitingForBrowser(Exception):
    """The browser has not yet sent its key. The page runs again when it has."""


def class_code() -> Linked:
    """Return the code of the class in the page's address, which is empty outside a class."""
    return Linked("class", "")


def request_start() -> None:
    """Have `current_member` start a class, as soon as the browser's key is known."""
    st.session_state[_STARTING] = True


def current_member() -> Member | None:
    """Start or join the class that the user asked for, and return their membership.

    Returns None outside a class.

    Raises
    ------
    WaitingForBrowser
        If the key is needed and has not arrived.
    InputError
        If the class is unknown, has ended or is full, or if the server has too many classes.
    """
    code = class_code()
    if st.session_state.get(_STARTING):
        key = _browser_key()
        del st.session_state[_STARTING]
        room = CLASSES.start(key, _default_site())
        if room.screen.stage is None:  # predictions made earlier must not reveal the answers
            view.current().forget(but=["lesson", "deal"])
        code.set(room.code)
        return Member(room, key)
    if not code.value:
        return None
    if (found := CLASSES.find(code.value)) is None:
        raise InputError(
            "There is no class with this code. It may have ended, or the code may be mistyped. "
            "You can still take the lessons on your own."
        )
    member = Member(found, _browser_key())
    if not member.leads:
        found.join(member.key)
    return member


def expects_student() -> bool:
    """Tell whether the page should stand alone, without navigation, as it does for a student.

    The frame needs this before the role is known. So it is the role of the previous run, and
    `confirm_role` corrects it.
    """
    return bool(st.session_state.setdefault(_ON_PHONE, "class" in st.query_params))


def confirm_role(is_student: bool) -> None:
    """Run the page again if it was framed for the other role."""
    if st.session_state[_ON_PHONE] != is_student:
        st.session_state[_ON_PHONE] = is_student
        st.rerun()


def requested_address() -> str:
    """Return the address in the user's browser, without its query."""
    return st.context.url or "http://localhost"


def _default_site() -> str:
    if setting := os.environ.get(SITE_VARIABLE):
        try:
            return site_from(setting)
        except InputError as error:
            raise InputError(f"The server's {SITE_VARIABLE} cannot be used. {error}") from error
    return requested_address().rstrip("/").removesuffix("/lessons")


def _browser_key() -> str:
    """Return this browser's secret key. It is kept in local storage, so it survives a reload."""
    if BROWSER_KEY not in st.session_state:
        stored = browser_storage.read(_STORED_AS)
        if stored is None or stored.writing:
            raise WaitingForBrowser
        if stored.text and _KEY.fullmatch(stored.text):
            st.session_state[BROWSER_KEY] = stored.text
        elif stored.forbidden or stored.failure:  # the key then lasts until the page is reloaded
            st.session_state[BROWSER_KEY] = secrets.token_hex(32)
        else:
            browser_storage.write(_STORED_AS, secrets.token_hex(32), stored.text)
            st.rerun()
    return str(st.session_state[BROWSER_KEY])
