"""What each page says about the paper's example, against the reference values."""

from anomaly_core import preset


def test_the_single_test_page(visit):
    user = visit("Single test", preset("figure-1"))
    assert "If node-1 is abnormal, its test takes 5.48 readings" in user.headline
    assert len(user.shown("chart")) == 2
    assert "gives 4.26 readings" in user.look(tests="1", formula="1").said("markdown")
    assert [mark["name"] for mark in user.shown("chart")[3].data if mark["name"]] == [
        *("Known-means test, SPRT", "Best-fit test, SGLRT", "Adaptive test, SALRT", "Fixed sample")
    ]
    user.set("number_input", "Upper boundary of the evidence", -1.0)
    assert "Component &quot;node-1&quot;: upper is -1" in user.said("error")
    user.set("number_input", "Upper boundary of the evidence", 9.0)
    assert user.scenario.components[0].upper == 9
