import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

from anomaly_core import InputError, ReadOptions, plan, preset, read_log, simulate, sweep, trace
from anomaly_core.common import no_progress
from anomaly_core.policies.setup import forget_solved_tests
from anomaly_core.sequential import SPRT
from anomaly_lab.compute import dispatch
from anomaly_lab.compute.workers import UnsendableError, pool, run_in_worker


class MovedOn(Exception):
    pass


def call(function, *args, progress=lambda share: None, reports=False, **options):
    return run_in_worker(function, args, options, progress, reports)


def move_on(share):
    raise MovedOn


def all_idle():
    """Waits for every worker, as abandoned work is stopped in the background."""
    workers = [pool._idle.get(timeout=60) for _ in range(pool.SIZE)]
    for worker in sorted(workers, key=lambda worker: bool(worker and worker.alive)):
        pool._idle.put(worker)


def test_a_worker_gives_the_same_numbers_and_reports_progress():
    shares, arguments = [], (preset("shop"), {"probes": [1, 2]})
    table = call(sweep, *arguments, progress=shares.append, reports=True)
    pd.testing.assert_frame_equal(table, sweep(*arguments))
    assert {0.5, 1} <= set(shares)


def test_a_plan_comes_back_with_its_tests_solved(monkeypatch):
    forget_solved_tests()
    result = call(plan, scenario := preset("dos"))
    monkeypatch.setattr(SPRT, "__init__", pytest.fail)
    assert result.scenario is scenario
    assert trace(scenario).duration > 0


def test_a_refusal_keeps_its_message_and_option():
    with pytest.raises(InputError, match="Encoding cannot be") as refused:
        call(ReadOptions, encoding="nonsense")
    assert refused.value.option == "encoding"
    with pytest.raises(UnsendableError):
        call(lambda: read_log(b""))


def test_work_stops_when_its_user_moves_on():
    worker = call(os.getpid)
    with pytest.raises(MovedOn):
        call(simulate, preset("shop"), runs=10**7, progress=move_on, reports=True)
    all_idle()
    assert call(os.getpid) == worker


def test_work_that_does_not_stop_is_ended(monkeypatch):
    monkeypatch.setattr(pool, "_GRACE_SECONDS", 0)
    worker = call(os.getpid)
    with pytest.raises(MovedOn):
        call(time.sleep, 600, progress=move_on)
    all_idle()
    assert not psutil.pid_exists(worker)


def test_a_dead_worker_costs_one_message():
    with pytest.raises(InputError, match="stopped unexpectedly"):
        call(os._exit, 1)
    assert call(abs, -1) == 1


def test_the_pool_is_bounded():
    with ThreadPoolExecutor(3 * pool.SIZE) as users:
        used = set(users.map(call, [os.getpid] * 3 * pool.SIZE))
    assert len(used) <= pool.SIZE


def test_a_page_is_the_same_when_its_work_moves_to_a_worker(visit, monkeypatch):
    moved, scenario = [], preset("radio")
    monkeypatch.setattr(dispatch, "_TRIAL_SECONDS", -1)
    monkeypatch.setattr(dispatch, "_LONG_SECONDS", 0)
    monkeypatch.setattr(
        dispatch, "run_in_worker", lambda *a, **k: moved.append(a[0]) or run_in_worker(*a, **k)
    )
    assert plan(scenario).order[0] in visit("Overview", scenario).headline
    assert plan in moved


def test_users_share_a_result_only_for_the_same_call(visit):
    def plan_of(user):
        return user.app.session_state["results"]["Working out the tests"].result

    one, same, other = (visit("Overview", preset(name)) for name in ("dos", "dos", "figure-2"))
    assert plan_of(one) is plan_of(same) is not plan_of(other)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_call_past_its_memory_cap_costs_one_message():
    with pytest.raises(InputError, match="lack of memory"):
        run_in_worker(bytearray, (900 * 1024**2,), {}, no_progress, False, most_bytes=800 * 1024**2)
    assert run_in_worker(len, ("abc",), {}, no_progress, False) == 3


def test_no_thread_of_a_worker_waits_on_standard_input():
    assert run_in_worker(os.read, (0, 1), {}, no_progress, False) == b""
