"""Giving an answer and hearing whether it was right, for a learner alone and for one in a class."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_lab.classroom.poll import Answer, Question, Solution


def prediction_box(question: Question) -> DeltaGenerator:
    """Show a question, and return the container that its choices go in."""
    box = st.container(border=True, key="prediction", gap="xsmall")
    box.markdown(f"**Your prediction.** {question.text}")
    return box


def order_buttons(question: Question, order: Answer, press: Callable[[str], None]) -> None:
    """Show a button for each name, numbered by its place in the order so far."""
    with st.container(horizontal=True, gap="xsmall"):
        for name in question.choices:
            # A button is never disabled, because that would take the keyboard's focus away.
            st.button(
                f"{order.index(name) + 1} · {name}" if name in order else name,
                key=f"pick {name}",
                on_click=press,
                args=(name,),
                type="primary" if name in order else "secondary",
            )


def toggled(order: Answer, name: str) -> Answer:
    """Add a name to the end of an order, or remove it if it is there already."""
    return tuple(other for other in order if other != name) if name in order else (*order, name)


def show_outcome(question: Question, solution: Solution, guess: Answer) -> None:
    """Say whether a guess was right, and give the right answer. An empty guess was skipped."""
    right = f"The answer is “{question.label(solution.right)}”."
    if guess == solution.right:
        st.success(f"**You were right.** {solution.explanation}", icon=":material/check:")
    elif guess:
        st.info(
            f"**Your prediction was wrong.** You chose “{question.label(guess)}”. {right} "
            f"{solution.explanation}",
            icon=":material/close:",
        )
    else:
        st.info(f"**{right}** {solution.explanation}")
