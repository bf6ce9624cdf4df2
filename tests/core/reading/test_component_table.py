import pytest

from anomaly_core.common.errors import InputError
from anomaly_core.reading import read_component_rows

HEADER = "name,cost,prior,theta0,theta1"
EDGE = {"name": "edge", "cost": 1200.5, "prior": 0.8, "theta0": 10, "theta1": 15}


def read(text):
    return read_component_rows(text.encode())


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\nedge,1200.5,0.8,10,15",
        "Component;Cost (USD);π;θ⁰;Theta 1\nedge;1.200,5;80%;10;15",
        'NAME,cost,prior (%),θ0,theta_1,alpha\n edge ,"$1,200.50",80,10 p/s,15 p/s,',
        f"Components\n\n{HEADER}\n,USD,-,p/s,p/s\nedge,1200.5,.8,1e1,15\nTotal,1200.5,,,",
    ],
)
def test_forms_of_a_table(text):
    assert read(text)[0] == [EDGE]


def test_a_workbook(workbook):
    content = workbook(Parts=[[*EDGE, "α", "Family"], [*EDGE.values(), 1e-6, "Negative binomial"]])
    assert read_component_rows(content) == (
        [{**EDGE, "alpha": 1e-6, "family": "negative_binomial"}],
        (),
    )


def test_names_stay_literal_but_for_the_formula_guard():
    names = ["007", "NA", "null", "1e3", "路由器", "<a href=x>", "'a", "#1", "Total"]
    rows, _ = read("\n".join([HEADER, *(f"{name},1,0.5,2,3" for name in ["'=x", "''@y", *names])]))
    assert [row["name"] for row in rows] == ["=x", "'@y", *names]


def test_unknown_columns_are_left_out_with_a_notice():
    rows, notices = read(f"{HEADER},owner\nedge,1200.5,0.8,10,15,Ada")
    assert (rows, notices) == ([EDGE], ('Left out 1 unknown column: "owner".',))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,cost,theta0,theta1\na,1,2,3", 'not "prior"'),
        (f"{HEADER},π\na,1,0.5,2,3,0.5", "both give the field prior"),
        (f"{HEADER}\na,1,0.5,2,3\nb,high,0.5,2,3", r'"high" \(line 3, cost of "b"\)'),
        (f"{HEADER}\na,1,NaN,2,3", r'"NaN" \(line 2, prior of "a"\)'),
        (f"{HEADER}\na,1,0,5,2,3", "Line 2 has more cells"),
        (f'{HEADER}\na,"1,200",1,2,3', "decimal mark"),
        (HEADER, "no rows"),
    ],
)
def test_faults_are_located(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
