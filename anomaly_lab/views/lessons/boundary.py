"""The lesson on why the boundaries of the SPRT are where they are."""

import math

import streamlit as st

from anomaly_core.analysis import characteristic_at, sample_paths, single_test
from anomaly_core.common import format_percent
from anomaly_lab import glossary
from anomaly_lab.views.lessons import evidence_charts
from anomaly_lab.views.lessons.examples import ERROR_LIMIT, NORMAL_MEAN, one_service
from anomaly_lab.views.lessons.layout import LessonLayout

_SERVICES, _SEED = 100, 12  # this seed gives one false alarm, from ordinary readings
_RATIOS = {"two": 2, "ten": 10, "hundred": 100}


def teach(lesson: LessonLayout) -> None:
    """Show that the boundary is the likelihood ratio at which false alarms become rare enough."""
    story = (
        f"Here is the evidence on {_SERVICES} services that are all **normal**. Most paths fall, "
        "but bad luck lifts some for a while. A path that reaches the upper boundary is a **false "
        "alarm**. The right-hand scale turns the evidence back into a likelihood ratio."
    )
    question = (
        f"We accept a false alarm on 1 in {1 / ERROR_LIMIT:.0f} normal services. How many times "
        "likelier must the readings be on an abnormal service before we declare it abnormal?"
    )
    choices = {name: f"About {ratio} times" for name, ratio in _RATIOS.items()}
    test = single_test(one_service(), None)
    paths = sample_paths(test, NORMAL_MEAN, _SEED, _SERVICES)
    if not lesson.predict("Where should the boundary be?", story, question, choices):
        chart = evidence_charts.paths_without_boundaries(paths)
        lesson.chart(chart, f"The first readings of {_SERVICES} normal services")
        return

    upper = paths[0][0].upper[0]
    lesson.reveal(
        "The boundary is as high as it must be to keep false alarms rare",
        min(_RATIOS, key=lambda name: abs(math.log(_RATIOS[name]) - upper)),
        f"The test stops at a ratio of **{math.exp(upper):.0f}**, where the evidence is "
        f"**{upper:.1f}**.",
    )
    limit = lesson.control(
        st.select_slider,
        "Allowed chance of a wrong verdict",
        "allowed",
        options=[0.2, 0.1, 0.05, 0.01, 0.001],
        value=ERROR_LIMIT,
        format_func=lambda share: f"1 in {1 / share:,.0f}",
        help=glossary.tip("alpha", "beta"),
    )
    scenario = one_service(limit)
    test = single_test(scenario, None)
    paths = sample_paths(test, NORMAL_MEAN, _SEED, _SERVICES)
    characteristic, upper = characteristic_at(test, NORMAL_MEAN), paths[0][0].upper[0]
    chart = evidence_charts.paths_between_boundaries(paths)
    lesson.chart(chart, f"The evidence on {_SERVICES} normal services, between the boundaries")
    total, ratio = f"{1 / limit:,.0f}", f"{math.exp(upper):,.0f}"
    lesson.explain(
        f"We want {ratio} in {total} abnormal services to end at the upper boundary, but only 1 in "
        f"{total} normal ones. So the readings that end there must be **{ratio} times likelier** "
        f"on an abnormal service, and the boundary is ln {ratio} = **{upper:.1f}**. The lower one "
        "mirrors it, so that a **miss** (an abnormal service declared normal) is equally rare.",
        f"Here {sum(alarm for _, alarm in paths)} of the {_SERVICES} ended in a false alarm. The "
        f"exact chance is {format_percent(characteristic.p_abnormal)}: a little under the limit, "
        "because the last step jumps past the boundary.",
    )
    lesson.formula(
        r"\text{upper}=\log\frac{1-\beta}{\alpha},\qquad\text{lower}=\log\frac{\beta}{1-\alpha}",
        "These are Wald's boundaries. α is the allowed chance of a false alarm, and β that of a "
        "miss, which is the verdict “normal” on an abnormal service.",
        characteristic.method,
    )
    lesson.code(
        scenario,
        f"import math\nprint((1 - {limit}) / {limit}, math.log((1 - {limit}) / {limit}))\n"
        f"print(lab.curve(lesson, [{NORMAL_MEAN}]).to_string())",
    )
