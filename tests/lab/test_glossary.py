import re

import pytest

from anomaly_core import curve, plan, preset
from anomaly_core.policies import POLICIES
from anomaly_lab import glossary
from anomaly_lab.layout.table_columns import heading

JARGON = "LLR SPRT SGLRT SALRT H0 H1 E[N] α β π θ Wald Calibrated Switching Regret"


@pytest.mark.parametrize("sought", JARGON.split())
def test_a_technical_term_has_an_entry(sought):
    terms = glossary.TERMS.values()
    assert any(sought == term.symbol or term.words.startswith(sought) for term in terms)


def test_column_heads_and_policies_start_with_a_word():
    shop = preset("shop")
    heads = map(heading, [*plan(shop).table(), *curve(shop, [2]), "theta0", "alpha", "beta"])
    for text in (*heads, *(policy.label for policy in POLICIES.values())):
        assert re.match("[A-Z][a-z]", text)
        assert not re.search("H0|H1", text)


def test_the_glossary_opens_over_a_page(visit):
    said = visit("Single test").press("Glossary").said("markdown")
    assert "<b>Evidence</b> (LLR). The log-likelihood ratio" in said
    assert all(policy.label.split("'")[0] in said for policy in POLICIES.values())
