import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from anomaly_lab.compute import run_lock

PATIENCE = 30


@pytest.fixture(autouse=True)
def long_lease(monkeypatch):
    monkeypatch.setattr(run_lock, "_LEASE_SECONDS", 2 * PATIENCE)


def join_line(pool, work, **options):
    """Returns once the thread has its place."""

    def run():
        with run_lock.run_lock(**options):
            work()

    before = len(run_lock._waiting)
    future = pool.submit(run)
    while len(run_lock._waiting) <= before and not future.done():
        time.sleep(0.001)
    return future


def test_runs_go_one_at_a_time_in_the_order_that_they_came():
    order = []
    with ThreadPoolExecutor(8) as pool, run_lock.run_lock():
        for k in range(8):
            join_line(pool, lambda k=k: order.append(k))
        assert order == []
    assert order == list(range(8))


def test_follow_up_work_lets_answers_go_first():
    order = []
    with ThreadPoolExecutor(4) as pool, run_lock.run_lock():
        for k in range(4):
            join_line(pool, lambda k=k: order.append(k), follow_up=k < 2)
    assert order == [2, 3, 0, 1]


def test_a_run_that_fails_passes_its_turn_on():
    with ThreadPoolExecutor(2) as pool:
        failed, after = join_line(pool, lambda: 1 / 0), join_line(pool, lambda: None)
        assert after.exception(PATIENCE) is None
        assert isinstance(failed.exception(), ZeroDivisionError)


def test_a_long_run_lets_the_next_one_by(monkeypatch):
    monkeypatch.setattr(run_lock, "_LEASE_SECONDS", 0.01)
    ran = threading.Event()
    with ThreadPoolExecutor(1) as pool, run_lock.run_lock():
        join_line(pool, ran.set)
        assert ran.wait(PATIENCE)
