"""A long call lets other threads run, reports progress, and ends on Ctrl-C with no thread left."""

import os
import signal
import threading
import time

import centroidal
import pytest

# Far beyond what any run could prove. The limit only keeps a fault from holding up the suite.
HARD = {"graph": "gnp:300,0.5", "time_limit": 120}


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A background job starts with SIGINT ignored, and Python then installs no handler of its own."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def threads():
    return set(os.listdir("/proc/self/task"))


def none_is_left_but(known):
    """The kernel lists a thread for an instant after it has been joined."""
    time.sleep(0.05)
    return threads() <= known


def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_solve():
    has_begun, has_run = threading.Event(), threading.Event()
    reports = []

    def progress(lower, upper):
        reports.append((lower, upper, threading.current_thread()))
        has_begun.set()

    def interrupt():
        has_begun.wait()
        # This takes many turns at the interpreter's lock.
        sum(range(5_000_000))
        has_run.set()
        os.kill(os.getpid(), signal.SIGINT)

    other = threading.Thread(target=interrupt)
    other.start()
    before = threads()
    with pytest.raises(KeyboardInterrupt) as raised:
        centroidal.solve(**HARD, progress=progress, threads=3)
    assert none_is_left_but(before)
    other.join()
    result = raised.value.result
    assert has_run.is_set() and result.stop_reason == "interrupted" and centroidal.verify(result)
    assert all(lower <= result.lower_bound and thread is threading.main_thread() for lower, _, thread in reports)


def test_an_exception_from_progress_ends_the_solve():
    def enough(_lower, upper):
        if upper is not None:
            raise StopIteration

    with pytest.raises(StopIteration) as raised:
        centroidal.solve(**HARD, progress=enough)
    assert raised.value.result.stop_reason == "interrupted"


def test_progress_ends_with_the_final_bounds():
    reports = []
    centroidal.solve("path:8", progress=lambda *bounds: reports.append(bounds))
    assert reports == [(4, 4)]


@pytest.mark.parametrize(
    "call",
    [
        lambda folder: centroidal.place("grid:40x40", 10, time_limit=120),
        lambda folder: centroidal.export("grid:40x40", folder / "model.wcnf"),
        lambda folder: centroidal.evaluate("grid:40x40", [1, 40, 1600], events=100_000_000, noise=0.1),
        lambda folder: centroidal.solve("path:8", solver="sh -c 'sleep 120' {model}", model_format="wcnf"),
    ],
)
def test_ctrl_c_ends_other_long_calls(call, tmp_path):
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    before = threads()
    with pytest.raises(KeyboardInterrupt):
        call(tmp_path)
    assert none_is_left_but(before) and not list(tmp_path.iterdir())
