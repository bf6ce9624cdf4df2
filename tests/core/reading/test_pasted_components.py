import pytest

from anomaly_core import InputError
from anomaly_core.reading import read_pasted_rows, read_typed_numbers

WEB = {"name": "web", "cost": "1200", "prior": "30%", "theta0": "1.5", "theta1": "3"}


@pytest.mark.parametrize(
    "text",
    [
        "web\t1200\t30%\t1.5\t3",
        "web\t$1,200\t0.3\t1.5\t3\r\n",
        "web;1.200 €;30 %;1,5;3",
        "web,1200,.3,1.5,3",
        "theta1\tName\tPrior (%)\ttheta0\tCost\n3\tweb\t30\t1,5\t1200",
        "Dienst\tKosten\tRisiko\tSonst\tGestört\nweb\t1.200\t0,3\t1,5\t3",
    ],
)
def test_a_row_is_read_however_a_spreadsheet_wrote_it(text):
    assert read_pasted_rows(text)[0] == [WEB]


def test_guessed_and_surplus_columns_are_named():
    _, notices = read_pasted_rows("name\tPrice\tprior\ttheta0\ttheta1\tOwner\nweb\t1\t1\t1\t2\tAl")
    assert notices == ['Took the column "Price" for cost.', 'Left out 1 column: "Owner".']


def test_gaps_and_bad_cells_come_through_as_they_are():
    rows, _ = read_pasted_rows("web, east\t\tsoon\t1,200\ndb")
    assert rows == [{"name": "web, east", "prior": "soon", "theta0": "1,200"}, {"name": "db"}]
    assert read_pasted_rows("web server\ndb")[0] == [{"name": "web server"}, {"name": "db"}]


@pytest.mark.parametrize("text", [" \n", "name\tcost"])
def test_a_paste_with_no_rows_is_refused(text):
    with pytest.raises(InputError, match="Copy"):
        read_pasted_rows(text)


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1.125"], (1.125,)),
        (["1.125", "0,5"], (1.125, 1125)),
        (["1,125"], (1125, 1.125)),
        (["1,125", "0.5"], (1125,)),
    ],
)
def test_a_doubtful_mark_is_settled_only_by_evidence(texts, values):
    assert read_typed_numbers(texts)[texts[0]] == values
