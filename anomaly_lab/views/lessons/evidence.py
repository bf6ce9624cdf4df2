"""The first lesson: evidence piles up, and crosses a boundary."""

import numpy as np
import streamlit as st

from anomaly_core import Scenario, curve, trace
from anomaly_core.analysis import characteristic_at, sample_paths, single_test
from anomaly_core.common import format_count, format_number, format_percent
from anomaly_core.model import components
from anomaly_core.search import Track, tracks_of
from anomaly_lab import glossary
from anomaly_lab.charts import base, sequential_test
from anomaly_lab.state.view import Linked
from anomaly_lab.views.lessons import charts
from anomaly_lab.views.lessons.layout import LessonLayout

_NORMAL, _FAULTY, _LIMIT = 10, 12, 0.01
_EXAMPLE_SEED = 2  # a run of ordinary length, whose evidence goes both ways
_FIRST_READINGS, _MANY_RUNS = 8, 100


def sequential(board: LessonLayout) -> None:
    story = (
        f"A service logs about {_NORMAL} errors a minute, or {_FAULTY} if it is faulty. One noisy "
        "reading cannot tell which, so we keep a score, the **evidence**: high readings push it "
        "up, and low ones pull it down. When it reaches a dashed **boundary**, we give our verdict."
    )
    fixed = _fixed_sample(_service(_LIMIT))
    question = (
        f"We could instead always take {fixed:,.0f} readings, which is wrong just as rarely. How "
        "many does keeping score take on a faulty service, on average?"
    )
    choices = {"half": "Under half as many", "fewer": "A few fewer", "more": "As many, or more"}
    if not board.predict(question, choices):
        board.begin("How long does it take to be sure?", story)
        (track,) = tracks_of(trace(_service(_LIMIT), seed=_EXAMPLE_SEED))
        chart = charts.evidence(track, _FIRST_READINGS, (_NORMAL, _FAULTY), fixed)
        board.chart(chart, f"The first {_FIRST_READINGS} readings, and the evidence", "start")
        return

    board.begin("Stop as soon as the evidence is enough, and you need far fewer readings", story)
    law = characteristic_at(single_test(_service(_LIMIT), None), _FAULTY)
    average = law.expected_samples
    board.mark(
        "half" if average < fixed / 2 else "fewer" if average < fixed else "more",
        f"It takes **{format_number(average)}** readings on average, where the fixed sample takes "
        f"{fixed:,.0f}.",
    )
    view = board.control(
        st.segmented_control,
        "Show",
        "runs",
        options=[1, _MANY_RUNS],
        default=1,
        required=True,
        format_func=lambda runs: format_count(runs, "run"),
    )
    (_one_run if view == 1 else _many_runs)(board)
    board.formula(
        r"\text{go on while}\quad \log\frac{\beta}{1-\alpha} < "
        r"\sum_{i=1}^{n}\log\frac{f_1(y_i)}{f_0(y_i)} < \log\frac{1-\beta}{\alpha}",
        "The sum is the evidence, or log-likelihood ratio (LLR): f₁ and f₀ give the chance of a "
        "reading y on a faulty and on a normal service. α and β limit false alarms and misses. "
        "This is Wald's sequential probability ratio test (SPRT).",
        law.method,
    )


def _service(limit: float) -> Scenario:
    """It is faulty for certain, which the test does not know."""
    means = {"theta0": _NORMAL, "theta1": _FAULTY}
    parts = components(["service"], cost=1, prior=1, alpha=limit, beta=limit, **means)
    return Scenario(components=parts)


def _fixed_sample(scenario: Scenario) -> float:
    return float(curve(scenario, [_FAULTY])["fixed_samples"].iloc[0])


def _one_run(board: LessonLayout) -> None:
    scenario, seed = _service(_LIMIT), Linked("run", _EXAMPLE_SEED, valid=lambda n: 0 <= n < 1e15)
    (track,) = tracks_of(trace(scenario, seed=seed.value))
    length = len(track.times)
    taken = board.control(
        st.slider,
        "Readings so far",
        "readings",
        min_value=0,
        max_value=length,
        value=length,
        help="Wind the run back, and watch each reading move the evidence.",
    )

    def another() -> None:
        seed.set(seed.value + 1)
        Linked("readings", 0).set(0)  # back to its default, which is the new run's end

    with board.controls:
        st.button("Another run", on_click=another)
    chart = charts.evidence(track, taken, (_NORMAL, _FAULTY), _fixed_sample(scenario))
    board.chart(chart, "One run: the readings, and the evidence that they add up to", seed.value)
    board.explain(
        _narrate(track, taken),
        "A clear case ends quickly, and only a doubtful one takes long. Try **Another run**, and "
        f"then **{_MANY_RUNS} runs**.",
    )
    board.code(
        scenario,
        f"print(lab.trace(lesson, seed={seed.value}).events().to_string())\n"
        f"print(lab.curve(lesson, [{_FAULTY}]).to_string())",
    )


def _narrate(track: Track, taken: int) -> str:
    if not taken:
        return "Before the first reading there is no evidence either way: the score is **0**."
    before, now = np.append(0, track.path.statistic)[taken - 1 : taken + 1]
    said = (
        f"Reading {taken} is **{track.observations[taken - 1]:g}**, which fits "
        f"{_FAULTY if now > before else _NORMAL} better, so the evidence "
        f"{'rises' if now > before else 'falls'} from {before:.1f} to **{now:.1f}**. "
    )
    if taken < len(track.times):
        return f"{said}It is between the boundaries, so we read on."
    if track.wrong:
        return f"{said}That is past the lower boundary: **normal**. This is one of the rare misses."
    return f"{said}That is past the upper boundary, so the verdict is **faulty**."


def _many_runs(board: LessonLayout) -> None:
    limit = board.control(
        st.select_slider,
        "Allowed chance of a wrong verdict",
        "limit",
        options=[0.1, 0.05, 0.01, 0.001, 0.0001],
        value=_LIMIT,
        format_func=lambda share: f"1 in {1 / share:,.0f}",
        help=glossary.tip("alpha", "beta"),
    )
    scenario = _service(limit)
    test, fixed = single_test(scenario, None), _fixed_sample(scenario)
    law, paths = characteristic_at(test, _FAULTY), sample_paths(test, _FAULTY, 0, _MANY_RUNS)
    chart = sequential_test.fan(paths, "Evidence", ("Verdict: faulty", "Verdict: normal"))
    chart.layout["shapes"] = [base.upright(fixed, f"fixed: {fixed:,.0f}", side="bottom")]
    board.chart(chart, f"The evidence in {_MANY_RUNS} runs on a faulty service", "many")
    drawn = sum(len(path.statistic) for path, _ in paths) / len(paths)
    board.explain(
        f"These {_MANY_RUNS} runs take {format_number(drawn)} readings on average; over all runs it is "
        f"**{format_number(law.expected_samples)}**, against a fixed {fixed:,.0f}. Only "
        f"{format_percent(law.probabilities[law.steps > fixed].sum(), 0)} go on for longer than that.",
        "To be wrong less often, move the boundaries apart. Every check then takes longer.",
    )
    board.code(scenario, f"print(lab.curve(lesson, [{_FAULTY}]).to_string())")
