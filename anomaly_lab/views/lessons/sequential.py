"""The first lesson: a sequential test adds up evidence until it reaches a boundary."""

import numpy as np
import streamlit as st

from anomaly_core import Scenario, curve, trace
from anomaly_core.analysis import characteristic_at, sample_paths, single_test
from anomaly_core.common import format_count, format_number, format_percent
from anomaly_core.search import Track, tracks_of
from anomaly_lab import glossary
from anomaly_lab.charts import base, sequential_test
from anomaly_lab.state.view import Linked
from anomaly_lab.views.lessons import evidence_charts
from anomaly_lab.views.lessons.examples import ABNORMAL_MEAN, ERROR_LIMIT, NORMAL_MEAN, one_service
from anomaly_lab.views.lessons.layout import LessonLayout

_EXAMPLE_SEED = 2  # a run of ordinary length, whose evidence goes both ways
_FIRST_READINGS, _MANY_RUNS = 8, 100


def teach(lesson: LessonLayout) -> None:
    """Compare the length of the SPRT with that of a test with a fixed sample."""
    story = (
        f"A service logs about {NORMAL_MEAN} errors a minute if it is normal, and {ABNORMAL_MEAN} "
        "if it is abnormal. One noisy reading cannot tell which, so we keep a score, the "
        "**evidence**. High readings raise it and low ones lower it, until it reaches a dashed "
        "**boundary** and we give a verdict. This is the **sequential probability ratio test "
        "(SPRT)**."
    )
    scenario = one_service()
    fixed = _fixed_sample(scenario)
    question = (
        f"A test with a fixed sample needs {fixed:,.0f} readings to be wrong only 1 time in "
        f"{1 / ERROR_LIMIT:.0f}. On an abnormal service, how many does the SPRT need on average "
        "to be equally reliable?"
    )
    choices = {"half": "Under half as many", "fewer": "A few fewer", "more": "As many, or more"}
    if not lesson.predict("How long does it take to be sure?", story, question, choices):
        (track,) = tracks_of(trace(scenario, seed=_EXAMPLE_SEED))
        chart = evidence_charts.one_run(track, _FIRST_READINGS, fixed)
        lesson.chart(chart, f"The first {_FIRST_READINGS} readings, and the evidence", "start")
        return

    characteristic = characteristic_at(single_test(scenario, None), ABNORMAL_MEAN)
    average = characteristic.expected_samples
    lesson.reveal(
        "Stop as soon as the evidence is enough, and you need far fewer readings",
        "half" if average < fixed / 2 else "fewer" if average < fixed else "more",
        f"The SPRT needs **{format_number(average)}** readings on average, where the fixed sample "
        f"needs {fixed:,.0f}.",
    )
    runs = lesson.control(
        st.segmented_control,
        "Show",
        "runs",
        options=[1, _MANY_RUNS],
        default=1,
        required=True,
        format_func=lambda runs: format_count(runs, "run"),
    )
    if runs == 1:
        _one_run(lesson)
    else:
        _many_runs(lesson)
    lesson.formula(
        r"\text{go on while}\quad \log\frac{\beta}{1-\alpha} < "
        r"\sum_{i=1}^{n}\log\frac{f_1(y_i)}{f_0(y_i)} < \log\frac{1-\beta}{\alpha}",
        "The sum is the evidence, or log-likelihood ratio (LLR). f₁(y) and f₀(y) are the chances "
        "of the reading y on an abnormal and on a normal service. α limits the chance of a false "
        "alarm, and β that of a miss.",
        characteristic.method,
    )


def _fixed_sample(scenario: Scenario) -> float:
    return float(curve(scenario, [ABNORMAL_MEAN])["fixed_samples"].iloc[0])


def _one_run(lesson: LessonLayout) -> None:
    scenario, seed = one_service(), Linked("run", _EXAMPLE_SEED, valid=lambda n: 0 <= n < 1e15)
    (track,) = tracks_of(trace(scenario, seed=seed.value))
    length = len(track.times)
    taken = lesson.control(
        st.slider,
        "Readings so far",
        "readings",
        min_value=0,
        max_value=length,
        value=length,
        help="Move back through the run, and watch each reading change the evidence.",
    )

    def another() -> None:
        seed.set(seed.value + 1)
        Linked("readings", 0).set(0)  # back to its default, which is the new run's end

    with lesson.controls:
        st.button("Another run", on_click=another)
    chart = evidence_charts.one_run(track, taken, _fixed_sample(scenario))
    lesson.chart(chart, "One run: the readings, and the evidence that they add up to", seed.value)
    lesson.explain(
        _describe_reading(track, taken),
        "A clear case ends quickly, and only a doubtful one takes long. Try **Another run**, and "
        f"then **{_MANY_RUNS} runs**.",
    )
    lesson.code(
        scenario,
        f"print(lab.trace(lesson, seed={seed.value}).events().to_string())\n"
        f"print(lab.curve(lesson, [{ABNORMAL_MEAN}]).to_string())",
    )


def _describe_reading(track: Track, taken: int) -> str:
    if not taken:
        return "Before the first reading, the evidence is **0**: it favours neither state."
    before, now = np.append(0, track.path.statistic)[taken - 1 : taken + 1]
    state, moves = ("an abnormal", "rises") if now > before else ("a normal", "falls")
    said = (
        f"Reading {taken} is **{track.observations[taken - 1]:g}** errors, which fits {state} "
        f"service better, so the evidence {moves} from {before:.1f} to **{now:.1f}**."
    )
    if taken < len(track.times):
        return f"{said} It is between the boundaries, so we read on."
    if track.wrong:
        return (
            f"{said} That is past the lower boundary, so the verdict is **normal**. This is one "
            "of the rare wrong verdicts."
        )
    return f"{said} That is past the upper boundary, so the verdict is **abnormal**."


def _many_runs(lesson: LessonLayout) -> None:
    limit = lesson.control(
        st.select_slider,
        "Allowed chance of a wrong verdict",
        "limit",
        options=[0.1, 0.05, 0.01, 0.001, 0.0001],
        value=ERROR_LIMIT,
        format_func=lambda share: f"1 in {1 / share:,.0f}",
        help=glossary.tip("alpha", "beta"),
    )
    scenario = one_service(limit)
    test, fixed = single_test(scenario, None), _fixed_sample(scenario)
    characteristic = characteristic_at(test, ABNORMAL_MEAN)
    paths = sample_paths(test, ABNORMAL_MEAN, 0, _MANY_RUNS)
    chart = sequential_test.fan(paths, "Evidence")
    chart.layout["shapes"] = [base.upright(fixed, f"fixed sample: {fixed:,.0f}", side="bottom")]
    lesson.chart(chart, f"The evidence in {_MANY_RUNS} runs on an abnormal service", "many")
    drawn = sum(len(path.statistic) for path, _ in paths) / len(paths)
    longer = characteristic.probabilities[characteristic.steps > fixed].sum()
    lesson.explain(
        f"These {_MANY_RUNS} runs take {format_number(drawn)} readings on average. The average of "
        f"all possible runs is **{format_number(characteristic.expected_samples)}**, and only "
        f"{format_percent(longer, 0)} of them take more than the fixed sample's {fixed:,.0f}.",
        "To be wrong less often, move the boundaries apart. Every test then takes longer.",
    )
    lesson.code(scenario, f"print(lab.curve(lesson, [{ABNORMAL_MEAN}]).to_string())")
