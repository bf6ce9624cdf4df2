"""The clock is made up, so nothing here depends on the machine's speed."""

from functools import partial
from itertools import count

import pytest

from anomaly_core import plan, preset, regret, sensitivity
from anomaly_core.analysis import regret_analysis, sensitivity_analysis
from anomaly_core.common import time_limits
from anomaly_core.common.errors import LimitError
from anomaly_core.common.type_aliases import no_progress
from anomaly_core.model import presets
from anomaly_core.policies import setup


def run(tests, seconds):
    """Work in parts that take these times; return when it was refused, if it was."""
    now = 0.0
    report = time_limits.with_time_limit(no_progress, "It", tests, clock=lambda: now)
    for done, part in enumerate(seconds, 1):
        now += part
        try:
            report(done / len(seconds))
        except LimitError:
            return now
    return None


def test_work_on_course_for_more_than_ten_seconds_is_refused_after_two():
    assert run(500, [0.25] * 39) is None
    assert run(500, [0.25] * 41) == 2


def test_thousands_of_tests_get_longer_up_to_the_outer_limit():
    assert run(10_000, [1] * 44) is None
    assert run(10_000, [1] * 46) == 2


def test_work_that_passed_its_trial_is_cut_off_only_at_the_outer_limit():
    assert run(500, [0.1] * 30 + [0.5] * 30) is None
    assert run(500, [0.1] * 30 + [5] * 30) < 45


def test_the_trial_samples_the_whole_table():
    order = time_limits.interleaved_order(500)
    assert sorted(order) == list(range(500))
    assert {k // 100 for k in order[:20]} == set(range(5))


@pytest.mark.parametrize(
    ("module", "work"),
    [(setup, plan), (sensitivity_analysis, sensitivity), (regret_analysis, lambda s: regret(s, s))],
)
def test_plans_and_analyses_are_paced(monkeypatch, module, work):
    monkeypatch.setattr(
        module, "with_time_limit", partial(time_limits.with_time_limit, clock=count().__next__)
    )
    with pytest.raises(LimitError, match="would take about"):
        work(presets.figure_1(20))


@pytest.mark.parametrize("work", [sensitivity, lambda s, progress: regret(s, s, progress=progress)])
def test_progress_rises_to_one(work):
    shares = []
    work(preset("dos"), progress=shares.append)
    assert [round(share, 9) for share in shares] == sorted(round(share, 9) for share in shares)
    assert shares[-1] == 1
