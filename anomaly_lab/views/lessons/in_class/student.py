"""What a student sees of a class: the lecturer's question, and after the reveal its answer."""

import streamlit as st

from anomaly_core import InputError
from anomaly_core.common import format_percent
from anomaly_lab.classroom.poll import Answer, Poll, Solution
from anomaly_lab.classroom.registry import CLASSES
from anomaly_lab.classroom.room import Room, answer_of
from anomaly_lab.layout.page import Page
from anomaly_lab.views.lessons import LESSONS, answers, bar_table
from anomaly_lab.views.lessons.in_class import membership
from anomaly_lab.views.lessons.in_class.membership import Member
from anomaly_lab.views.lessons.layout import LessonLayout
from anomaly_lab.views.lessons.money import dollars

POLL_SECONDS = 2
_REFUSAL, _CODE = "refused answer", "class code"


def join_button() -> None:
    """Show a button that lets a student type the code of a class."""

    def join() -> None:
        membership.class_code().set(st.session_state[_CODE].strip())

    with (
        st.popover("Join a class", type="tertiary"),
        st.form("class code form", border=False),
    ):
        st.text_input("The code on the lecturer's screen", key=_CODE, max_chars=30)
        st.form_submit_button("Join", key="join class", on_click=join)


def show(page: Page, member: Member) -> None:
    """Draw the student's whole page."""
    screen = member.room.screen
    with st.container(key="phone", gap="xsmall"):
        if refusal := st.session_state.pop(_REFUSAL, None):
            st.warning(refusal)
        if screen.poll and screen.poll.solution:
            _show_solution(page, screen.poll, screen.poll.solution, member)
        elif screen.poll:
            _show_question(page, screen.poll, member)
        elif screen.lesson:
            LESSONS[screen.lesson].teach(LessonLayout(page, screen.lesson))
        else:
            page.heading("You have joined the class")
            page.say("The lecturer's next question will appear here.")
        leave = membership.class_code().set
        st.button("Leave the class", "leave class", on_click=leave, args=("",), type="tertiary")
    _follow_lecturer(member.room, screen.stage)


@st.fragment(run_every=POLL_SECONDS)
def _follow_lecturer(room: Room, stage: object) -> None:
    """Run the page again when the lecturer has moved on. It draws nothing, so it is cheap."""
    if room.screen.stage != stage or CLASSES.find(room.code) is None:
        st.rerun()


def _show_question(page: Page, poll: Poll, member: Member) -> None:
    question, given = poll.question, answer_of(poll, member.key)

    def press(name: str) -> None:
        # The page may be a click behind, so the order so far comes from the room.
        so_far = answer_of(member.room.screen.poll or poll, member.key)
        answer = answers.toggled(so_far, name) if question.asks_for_order else (name,)
        try:
            member.room.answer(member.key, poll.number, answer)
        except InputError as error:
            st.session_state[_REFUSAL] = str(error)

    page.heading(question.heading)
    with answers.prediction_box(question):
        if question.asks_for_order:
            answers.order_buttons(question, given, press)
        else:
            for name, label in question.choices.items():
                chosen = given == (name,)
                st.button(
                    label,
                    f"answer {poll.number} {name}",
                    on_click=press,
                    args=(name,),
                    type="primary" if chosen else "secondary",
                    width="stretch",
                )
        if len(given) == question.answer_length:
            page.say(
                f"Your answer: **{question.label(given)}**. You can change it until the lecturer "
                "reveals the answer."
            )
        elif given:
            page.say("Press all the services to finish your answer.")
    if question.facts is not None:
        bar_table.show(page, question.facts)
    page.say(question.story)


def _show_solution(page: Page, poll: Poll, solution: Solution, member: Member) -> None:
    question, given = poll.question, answer_of(poll, member.key)
    if len(given) < question.answer_length:
        given = ()
    page.heading(question.heading)
    if not question.asks_for_order:
        page.say(question.text)
        answers.show_outcome(question, solution, given)
    elif given:
        _show_place(page, poll, solution, given)
    else:
        page.say(f"You gave no complete order. {solution.explanation}")
    page.note("The lecturer's next question will appear here.")


def _show_place(page: Page, poll: Poll, solution: Solution, order: Answer) -> None:
    counts, cost = poll.counts(), solution.costs[order]
    shared = f", shared with {counts[order] - 1} more" if counts[order] > 1 else ""
    place = f"**Your place: {poll.place_of(order)} of {counts.total()}**{shared}."
    if order == solution.right:
        st.success(f"{place} You found the index order.", icon=":material/check:")
    else:
        excess = format_percent(cost / solution.costs[solution.right] - 1, 0)
        st.info(
            f"{place} Your order, {poll.question.label(order)}, costs **{dollars(cost)}** on "
            f"average. That is {excess} more than the best one."
        )
    page.say(solution.explanation)
