"""What the lecturer sees of a class: how to join it, the count of answers, and the votes."""

from html import escape
from typing import Any

import streamlit as st

from anomaly_core import InputError
from anomaly_core.common import format_count
from anomaly_core.storage import to_csv
from anomaly_lab.charts import base
from anomaly_lab.classroom import address
from anomaly_lab.classroom.poll import Poll
from anomaly_lab.classroom.registry import CLASSES
from anomaly_lab.classroom.room import Room
from anomaly_lab.markup import literal
from anomaly_lab.views.lessons.in_class import membership
from anomaly_lab.views.lessons.in_class.membership import Member

POLL_SECONDS = 1
_ENDED, _ADDRESS, _ADDRESS_ERROR = "ended class", "class address", "class address error"


def start_button() -> None:
    """Show the button that starts a class."""
    st.button(
        "Start a class",
        key="start class",
        on_click=membership.request_start,
        type="tertiary",
        icon=":material/qr_code_2:",
    )


def reachability_notice(room: Room) -> None:
    """Warn the lecturer if phones cannot reach the address that they are given."""
    listening_on, requested = st.get_option("server.address"), membership.requested_address()
    if notice := address.unreachable_notice(listening_on, requested, room.site):
        st.warning(notice)


def panel(member: Member) -> None:
    """Show the class beside the lesson. Call it after the lesson has asked or revealed."""
    room, poll = member.room, member.room.screen.poll
    link = address.join_address(room.site, room.code)
    with st.container(key="class panel", border=True, gap="xsmall"):
        if poll and poll.solution and not poll.question.asks_for_order:
            st.html(_votes(poll) + _how_to_join(room.code, link, with_qr_code=False))
        else:
            st.html(_how_to_join(room.code, link, with_qr_code=True))
        _live_count(room)
        with st.container(gap=None):
            if st.button("Enlarge the code", "enlarge class code", **_quiet("zoom_in")):
                _enlarged(room.code, link)
            with st.popover("Change the address", **_quiet("edit")):
                _address_form(room)
            _download_button(room)
            st.button(
                "End the class", "end class", on_click=_end, args=(member,), **_quiet("logout")
            )
        if error := st.session_state.pop(_ADDRESS_ERROR, None):
            st.error(literal(error))


def ended_notice() -> None:
    """After the lecturer has ended a class, say so, and still offer its counts."""
    if room := st.session_state.get(_ENDED):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info("The class has ended. You can download its counts until you dismiss this.")
            _download_button(room)
            st.button("Dismiss", "dismiss class", on_click=st.session_state.pop, args=(_ENDED,))


@st.fragment(run_every=POLL_SECONDS)
def _live_count(room: Room) -> None:
    if CLASSES.find(room.code) is None:
        st.session_state[_ENDED] = room
        membership.class_code().set("")
        st.rerun()
    joined, poll = f"{room.size} joined", room.screen.poll
    count = f"<b>{format_count(poll.counts().total(), 'answer')}</b> " if poll else ""
    st.html(f'<p class="count" role="status">{count}<span>{joined}</span></p>')


def _how_to_join(code: str, link: str, with_qr_code: bool) -> str:
    image = f'<img src="{address.qr_code(link)}" alt="QR code of the address to join">'
    return (
        f'<div class="join">{image if with_qr_code else ""}'
        f"<p>{'Scan to join, or use' if with_qr_code else 'To join, use'} the code</p>"
        f'<p class="code">{code}</p><p class="address">{escape(link)}</p></div>'
    )


@st.dialog("Join the class", width="medium")
def _enlarged(code: str, link: str) -> None:
    st.html(_how_to_join(code, link, with_qr_code=True))


def _votes(poll: Poll) -> str:
    table = poll.table()
    rows = [
        f'<tr style="--share: {count / max(1, table["count"].sum()):.1%}; '
        f'--bar: {base.INDEX if right else base.GREY}"><th scope="row">{escape(choice)}'
        f"{' <b>✓&nbsp;right</b>' if right else ''}</th><td>{count}</td></tr>"
        for choice, count, right in table[["choice", "count", "right"]].itertuples(index=False)
    ]
    return f'<table class="votes"><caption>How the class voted</caption>{"".join(rows)}</table>'


def _address_form(room: Room) -> None:
    def change() -> None:
        try:
            room.site = address.site_from(st.session_state[_ADDRESS])
        except InputError as error:
            st.session_state[_ADDRESS_ERROR] = str(error)

    st.session_state.setdefault(_ADDRESS, room.site)
    with st.form("class address form", border=False):
        st.text_input("The dashboard's address, as phones reach it", key=_ADDRESS)
        st.form_submit_button("Use this address", key="use class address", on_click=change)


def _download_button(room: Room) -> None:
    st.download_button(
        "Download CSV",
        lambda: to_csv(room.table()),
        "class-counts.csv",
        "text/csv",
        key=f"download class {room.code}",
        on_click="ignore",
        **_quiet("download"),
    )


def _end(member: Member) -> None:
    CLASSES.end(member.room, member.key)
    st.session_state[_ENDED] = member.room
    membership.class_code().set("")


def _quiet(icon: str) -> dict[str, Any]:
    return {"type": "tertiary", "icon": f":material/{icon}:"}
