import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from anomaly_lab.compute import run_lock

PATIENCE = 30


@pytest.fixture(autouse=True)
def empty_line(monkeypatch):
    monkeypatch.setattr(run_lock, "_latest", None)
    monkeypatch.setattr(run_lock, "_LEASE_SECONDS", 2 * PATIENCE)


def join_line(pool, work):
    """Returns once the thread has its place."""

    def run():
        with run_lock.run_lock():
            work()

    last = run_lock._latest
    future = pool.submit(run)
    while run_lock._latest is last:
        time.sleep(0.001)
    return future


def test_runs_go_one_at_a_time_in_the_order_that_they_came():
    order = []
    with ThreadPoolExecutor(8) as pool, run_lock.run_lock():
        for k in range(8):
            join_line(pool, lambda k=k: order.append(k))
        assert order == []
    assert order == list(range(8))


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
