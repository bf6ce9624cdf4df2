import html

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anomaly_core.common import format_estimate, format_number, format_percent
from anomaly_core.common.estimates import Estimate, Method
from anomaly_lab.markup import literal, to_html


@given(st.text() | st.text("w.:*\\gray[]<- "))
def test_literal_text_comes_back_as_it_was(text):
    assert to_html(f"**{literal(text)}**") == f"<b>{html.escape(' '.join(text.split()))}</b>"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (format_number(2680.32), "2,680"),
        (format_number(99.96), "100"),
        (format_number(0.42562), "0.426"),
        (format_number(4.57705e-7), "4.58e-7"),
        (format_number(float("nan")), "–"),
        (format_percent(0.553217), "55.3%"),
        (format_percent(0.00019), "0.019%"),
        (format_percent(0.99999), ">99.9%"),
        (format_percent(-1e-15), "0.0%"),
        (format_estimate(Estimate(1_842_486.3, Method.SIMULATION, 1_700)), "1,842,500 ± 3,300"),
    ],
)
def test_numbers_are_rounded_to_what_they_are_worth(text, expected):
    assert text == expected
