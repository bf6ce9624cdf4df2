"""Every control of every page travels in the address. The controls are found, not listed."""

import ast

import pytest
import streamlit as st
from streamlit.proto.WidgetStates_pb2 import WidgetState

from anomaly_core import Component, Scenario
from anomaly_lab.layout.frame import EXPORT_PANEL
from anomaly_lab.layout.navigation import PAGES
from anomaly_lab.layout.page import Page
from anomaly_lab.layout.sidebar import PANELS
from anomaly_lab.views.lessons import LESSONS
from anomaly_lab.views.what_if.questions import ANALYSES

SMALL = Scenario(  # with short tests, which are quick to work out
    components=[
        Component(name=name, cost=cost, prior=0.3, theta0=2, theta1=20)
        for name, cost in (("web", 10), ("db", 20), ("dns", 30))
    ]
)
WIDGETS = {
    *("checkbox", "toggle", "radio", "selectbox", "multiselect", "pills", "segmented_control"),
    *("slider", "select_slider", "number_input", "text_input", "text_area", "feedback"),
    *("date_input", "time_input", "datetime_input", "color_picker"),
}


def controls(block):
    """By label and key. A form's fields are no part of the view until they are submitted."""
    return {
        (node.label, node.key): node
        for node in block
        if node.type in WIDGETS | {"button_group"} and not node.proto.form_id
    }


def moved(control):
    """What the browser would send after the smallest change to this control."""
    state = WidgetState()
    state.CopyFrom(control._widget_state)
    state.id, proto = control.id, control.proto
    if control.type in ("checkbox", "toggle"):
        state.bool_value = not control.value
    elif control.type in ("text_input", "text_area"):
        is_amount = control.value.endswith("0")  # "20,0001" would be no number
        state.string_value = f"{control.value[:-1] if is_amount else control.value}1"
    elif control.type == "number_input":
        now = proto.step if control.value is None else control.value
        down = (proto.has_max and now + proto.step > proto.max) or "Lower" in control.label
        state.double_value = now + (-2 * proto.step if down else proto.step)
    elif control.type == "slider":
        ends = state.double_array_value.data
        ends[0] += proto.step if ends[0] + proto.step <= proto.max else -proto.step
    elif control.type in ("selectbox", "radio"):
        state.string_value = beside(list(proto.options), state.string_value)
    else:
        labels = [getattr(option, "content", option) for option in proto.options]
        chosen = state.string_array_value.data
        if control.type == "multiselect":
            chosen[:] = chosen[:-1] if chosen else labels[:1]
        else:
            chosen[:1] = [beside(labels, chosen[0] if chosen else None)]
    return state


def beside(labels, now):
    place = labels.index(now) if now in labels else 0
    return labels[place - 1 if place else min(1, len(labels) - 1)]


def folds(user):
    return {fold.label: fold.proto for fold in user.app.main.expander if fold.proto.id}


def send(user, changes):
    states = {state.id: state for state in user.app._tree.get_widget_states().widgets}
    for fold in folds(user).values():
        states[fold.id] = WidgetState(id=fold.id, bool_value=fold.expanded)
    user.run(list((states | {state.id: state for state in changes}).values()))


def seen(user):
    return {
        "scenario": (user.scenario, user.page.seed),
        "tab": user.page.tab,
        "text": user.shown("heading") + user.shown("text"),
        "open": {label for label, fold in folds(user).items() if fold.expanded},
        **{name: control.value for name, control in controls(user.app).items()},
    }


def assert_travels(visit, user):
    other = visit(user.page.title, state=user.held, **user.address)
    assert seen(other) == seen(user)
    assert "link's value" not in other.said("warning")


def exercise(visit, user, area="main", done=None):
    """Opens every fold and moves every control, also those that other moves bring up."""
    done = set() if done is None else done
    while True:
        shut = [f for name, f in folds(user).items() if not f.expanded and name != EXPORT_PANEL]
        if shut := [fold for fold in shut if fold.label not in done]:
            done |= {fold.label for fold in shut}
            send(user, [WidgetState(id=fold.id, bool_value=True) for fold in shut])
        found = controls(getattr(user.app, area))
        fresh = {n: c for n, c in found.items() if n not in done and not c.proto.disabled}
        if not fresh:
            return assert_travels(visit, user) if shut else None
        # A choice may take other controls off the page, so those are moved and checked first.
        plain = {n: c for n, c in fresh.items() if c.type in ("slider", "number_input")}
        batch = plain or fresh
        done |= set(batch)
        before = user.address
        send(user, map(moved, batch.values()))
        assert_travels(visit, user)
        for name in batch.keys() - controls(user.app).keys():  # gone all the same, so unproved
            alone = visit(user.page.title, state=user.held, **before)
            send(alone, [moved(controls(alone.app)[name])])
            assert_travels(visit, alone)


@pytest.mark.parametrize("title", [title for title in PAGES if title not in ("Lessons", "What if")])
def test_every_control_on_every_tab_travels(visit, title):
    done = set()
    for label in [tab.label for tab in visit(title, SMALL).app.tabs] or [None]:
        user = visit(title, SMALL)
        if label not in (None, user.page.tab):
            bar = next(node for node in user.app.main if node.type == "tab_container")
            send(user, [WidgetState(id=bar.proto.tab_container.id, string_value=label)])
            assert user.page.tab == label
        exercise(visit, user, done=done)
    assert done


@pytest.mark.parametrize("tab", [*ANALYSES, "report"])
def test_every_control_of_every_analysis_travels(visit, tab):
    user = visit("What if", SMALL, tab=tab)
    exercise(visit, user, done={name for name in controls(user.app) if name[0] == "Analysis"})
    assert user.address.get("tab", "sweep") == tab


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_lesson_travels_with_what_its_buttons_did(visit, lesson):
    user = visit("Lessons", SMALL, lesson=lesson)
    done = {name for name in controls(user.app) if name[0] == "Lesson"}
    exercise(visit, user, done=done)
    exhibits = next(node for node in user.app.main if getattr(node, "key", "") == "exhibits")
    buttons = [b for b in exhibits.button if not b.disabled and "class" not in (b.key or "")]
    if buttons:  # starting or joining a class changes the server, and not the view
        send(user, [WidgetState(id=buttons[0].id, trigger_value=True)])
        assert_travels(visit, user)
        exercise(visit, user, done=done)


def test_every_control_in_the_sidebar_travels(visit):
    user = visit("Live run", SMALL, dict.fromkeys(PANELS, True), rival="switching")
    exercise(visit, user, "sidebar", done={("Scenario", "Scenario")})
    assert user.scenario != SMALL


def test_the_search_notices_a_control_that_stays_behind(visit, monkeypatch):
    monkeypatch.setattr(Page, "code", lambda *_: st.toggle("Forgotten"))
    with pytest.raises(AssertionError, match="Forgotten"):
        exercise(visit, visit("Overview", SMALL))


def test_no_page_draws_a_widget_past_the_address(root):
    """This also reaches controls that the search above never brings up."""
    files = [root / "app.py", *root.glob("pages/*.py"), *root.glob("anomaly_lab/**/*.py")]
    bare = {
        node.args[0].value
        for file in files
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in WIDGETS
        if node.args and isinstance(node.args[0], ast.Constant)
    }
    assert bare == {  # typed on the way to something else
        "Save this scenario as",
        "New name",
        "Reading options",
        "The dashboard's address, as phones reach it",
        "The code on the lecturer's screen",
        "Find a word or a symbol",
        "Rows from a spreadsheet",
    }
