"""The component editor: from blank, by paste, and with rows that are not ready."""

from dataclasses import replace

import pytest

from anomaly_core import Component, Scenario, plan, preset
from anomaly_core.model import PRESETS, figure_1, vary
from anomaly_lab.layout import editor
from anomaly_lab.layout.editor_rows import Draft, copy_of, parse_rows, rows_of
from anomaly_lab.state.session import Session

WEB = {"name": "web", "cost": "50", "prior": "10%", "theta0": "4", "theta1": "8"}


def blank():
    state = Session(scenario=vary(figure_1(3, "exclusive"), "probes", 2))
    state.draft = Draft([{}], state.scenario, is_blank=True)
    return state


def paste(user, text, button="Add these rows"):
    user.find("text_area", "Rows from a spreadsheet").set_value(text)
    return user.press(button)


def test_pasted_rows_give_an_order_while_one_is_incomplete(visit):
    user = visit(state={"session": blank()}, edit="1")
    assert "as soon as one row is complete" in user.said("info")
    paste(user, "web\t50\t10%\t4\t8\ndb\t200\t0,05\t2,5\t5\ncache\t7")
    expected = Scenario(
        components=[
            Component(name="web", cost=50, prior=0.1, theta0=4, theta1=8),
            Component(name="db", cost=200, prior=0.05, theta0=2.5, theta1=5),
        ]
    )
    assert user.scenario == expected
    assert plan(expected).order[0] in user.headline
    hint = "Row 3 (cache)</b> is incomplete: enter its prior, normal mean and abnormal mean."
    assert hint in user.said("info")

    user.app.session_state["session"].edit(vary(expected, "cost", 9, "web"))
    assert hint in user.run().said("info")
    assert [row["cost"] for row in user.app.session_state["session"].draft.rows] == [
        "9",
        "200",
        "7",
    ]

    assert "nothing to add" in paste(user, " ", "Replace the table").said("warning")
    assert paste(user, "mail,1,0.5,1,3", "Replace the table").scenario.names == ["mail"]


def test_going_back_to_the_present_components_keeps_what_was_typed(visit):
    user = paste(visit(state={"session": blank()}, edit="1"), "cache")
    user.press("Go back to the previous components")
    assert "Row 4 (cache)</b> is incomplete" in user.said("info")
    assert user.scenario == blank().scenario


@pytest.mark.parametrize(
    ("cells", "hint"),
    [
        ({"prior": "30"}, 'the prior "30" must be from 0% to 100%'),
        ({"cost": "cost"}, 'the cost "cost" is not a number.'),
        ({"theta0": "2,5", "theta1": "1,200"}, "could be 1200 or 1.2"),
        ({"theta0": "0"}, "must be above 0"),
        ({"theta0": "8"}, "normal mean and abnormal mean are both 8; they must differ."),
        ({"cost": "Cost", "prior": "Chance", "theta0": "Normal"}, "if it is a header"),
        ({"miss_cost": "-1"}, "cost of a miss is -1"),
        ({"cost": "-1"}, "cost is -1"),
    ],
)
def test_a_mistake_gets_a_hint_and_the_component_keeps_its_values(cells, hint):
    known, _ = parse_rows([WEB], [])
    parts, (incomplete,) = parse_rows([WEB | cells], known)
    assert hint in incomplete.hint
    assert parts == known
    assert parse_rows([WEB | cells], [])[0] == []


@pytest.mark.parametrize("name", PRESETS)
def test_a_scenario_survives_being_written_as_text(name):
    parts = preset(name).components
    read, incomplete = parse_rows(rows_of(parts), [])
    assert not incomplete
    assert [vars(c) for c in read] == [
        {k: pytest.approx(v, rel=1e-14) if isinstance(v, float) else v for k, v in vars(c).items()}
        for c in parts
    ]


def test_a_new_row_takes_the_hidden_columns_of_the_row_above():
    first = WEB | {"family": "gaussian", "sigma": "3", "alpha": "0.05"}
    (_, second), _ = parse_rows([first, {}, WEB | {"name": "db", "theta0": "-1"}], [])
    assert (second.family, second.sigma, second.alpha, second.theta0) == ("gaussian", 3, 0.05, -1)


def test_a_copy_gets_a_free_name_and_a_repeated_name_is_refused():
    rows = [WEB, copy_of(WEB, [WEB])]
    parts, incomplete = parse_rows([*rows, copy_of(rows[1], rows), WEB], [])
    assert [c.name for c in parts] == ["web", "web (2)", "web (3)"]
    assert [w.place for w in incomplete] == [3]


def test_priors_that_do_not_sum_to_1_stay_in_the_table_until_they_are_corrected(visit):
    state = Session(scenario=figure_1(2, "exclusive"))
    first, second = rows_of(state.scenario.components)
    editor.apply_rows(
        state, [first | {"prior": "60%"}, second | {"prior": "0.2"}, {"name": "later"}]
    )
    user = visit("Live run", state={"session": state}, edit="1")
    assert "priors sum to 0.8" in user.said("error")
    user.press("Rescale the priors")
    assert [c.prior for c in user.scenario.components] == pytest.approx([0.75, 0.25])
    assert not user.app.error
    assert "(later)</b> is incomplete" in user.said("info")


def test_amounts_are_read_as_the_pages_print_them_and_set_the_cost_unit():
    state, row = blank(), WEB | {"cost": "$1,500", "miss_cost": "20,000", "max_samples": "40"}
    editor.apply_rows(state, [row])
    (web,) = state.scenario.components
    assert (web.cost, web.miss_cost, web.max_samples) == (1_500, 20_000, 40)
    assert state.scenario.cost_unit == "$"
    state.edit(replace(state.scenario, cost_unit="€"))
    editor.apply_rows(state, [row | {"prior": "20%"}])  # the old "$" does not take the unit back
    assert state.scenario.cost_unit == "€"
