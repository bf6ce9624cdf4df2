"""What each page says about the paper's example, against the reference values."""

from anomaly_core import preset


def test_one_claim_fails_one_depends_on_a_choice_and_an_experiment_loads(visit):
    user = visit("Paper results")
    assert user.headline.startswith("4 of the paper")
    said = user.said("markdown")
    assert (said.count("✓ Holds"), said.count("✗ Does not hold")) == (4, 1)
    assert "first estimate" in said
    for figure in ("55.3%", "51.5%", "62.2%", "56.2%", "0.0368", "33.7"):
        assert figure in said
    user.app.button(key="figure-2").click()
    assert user.run().scenario == preset("figure-2")
