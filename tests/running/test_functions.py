"""`makespan.run` on threads, processes and executors."""

import asyncio
import multiprocessing
import os
import threading
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import makespan
from makespan import InputError
from sample_jobs import dies_always, dies_once, fails_oddly, process_id

PLAN = makespan.solve({name: 1 + size for size, name in enumerate("abcdefgh")}, 3)


def test_each_machine_is_one_thread_and_the_result_says_which_ran_what():
    run = makespan.run(lambda _: threading.get_ident(), PLAN)
    assert list(run.results) == list("abcdefgh")
    pairs = set(zip(run.assignment.tolist(), run.results.values(), strict=True))
    assert len(pairs) == len(set(run.results.values())) == len(set(run.assignment.tolist()))
    assert 0 < run.durations.max() <= run.makespan
    assert run.errors == {}


def test_a_job_that_hangs_does_not_hold_up_those_planned_after_it():
    others_done = threading.Semaphore(0)

    def job(index):
        if index == 0:
            return all(others_done.acquire(timeout=30) for _ in range(9))
        others_done.release()
        return True

    run = makespan.run(job, makespan.solve([1] * 10, 2))
    assert all(run.results.values())


@pytest.mark.parametrize("error", [ValueError("no"), SystemExit(3)])
def test_an_exception_stops_no_other_job(error):
    def job(name):
        if name == "h":
            raise error
        return name

    run = makespan.run(job, PLAN)
    assert run.errors == {"h": error}
    assert list(run.results) == list("abcdefg")


def test_retries():
    calls = Counter()

    def job(index):
        calls[index] += 1
        if calls[index] <= index:
            raise OSError(calls[index])

    run = makespan.run(job, makespan.solve([1, 1, 1, 1], 2), retries=2)
    assert calls == {0: 1, 1: 2, 2: 3, 3: 3}
    assert (list(run.results), run.errors[3].args) == ([0, 1, 2], (3,))


def test_progress_is_told_of_each_job_on_the_callers_thread():
    seen = []
    makespan.run(str, PLAN, progress=lambda state: seen.append((state, threading.get_ident())))
    states, threads = zip(*seen, strict=True)
    assert set(threads) == {threading.get_ident()}
    assert sorted(state.job for state in states) == list("abcdefgh")
    assert [(state.done, state.total) for state in states] == [(n, 8) for n in range(1, 9)]


def test_no_job_starts_after_an_interrupt():
    started = []

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        makespan.run(started.append, makespan.solve([3, 2, 1], 1), progress=interrupt)
    assert started == [0]


def test_each_machine_is_one_process_which_ends_with_the_run():
    before = set(multiprocessing.active_children())
    run = makespan.run(process_id, PLAN, executors="processes")
    pairs = set(zip(run.assignment.tolist(), run.results.values(), strict=True))
    assert len(pairs) == len(set(run.results.values())) == len(set(run.assignment.tolist()))
    assert os.getpid() not in run.results.values()
    assert set(multiprocessing.active_children()) <= before


def test_a_process_that_dies_is_replaced():
    plan = makespan.solve({"dies": 2, "b": 1, "c": 1}, 2, pinned={"dies": 0, "c": 0})
    run = makespan.run(dies_once, plan, executors="processes")
    assert (list(run.results), run.errors) == (["dies", "b", "c"], {})
    assert Path("died").exists()


def test_a_job_that_kills_every_worker_is_given_up():
    plan = makespan.solve({"dies": 2, "b": 1, "c": 1}, 2)
    run = makespan.run(dies_always, plan, executors="processes")
    assert (list(run.results), list(run.errors)) == (["b", "c"], ["dies"])
    assert Path("died").read_text() == "xxx"


def test_many_processes_may_die_at_once():
    run = makespan.run(os._exit, makespan.solve([1] * 8, 4), executors="processes")
    assert [str(error) for error in run.errors.values()] == ["its process died"] * 8


def test_a_result_that_cannot_be_pickled_is_the_jobs_error():
    run = makespan.run(threading.Semaphore, makespan.solve([1], 1), executors="processes")
    assert "cannot pass between processes" in str(run.errors[0])


def test_an_exception_that_cannot_be_pickled_is_still_reported():
    run = makespan.run(fails_oddly, makespan.solve([1], 1), executors="processes")
    assert "OddError: 0 failed" in str(run.errors[0])
    assert "in fails_oddly" in run.errors[0].__notes__[0]


def test_the_callers_executors_are_used_by_machine_and_left_open():
    with ThreadPoolExecutor(1, "first") as first, ThreadPoolExecutor(1, "second") as second:
        plan = makespan.solve([1, 1], 2, pinned={0: 1, 1: 0})
        run = makespan.run(
            lambda _: threading.current_thread().name, plan, executors=[first, second]
        )
        assert run.results == {0: "second_0", 1: "first_0"}
        assert first.submit(int).result() == 0


def test_the_jobs_of_a_broken_executor_go_elsewhere_if_they_may():
    jobs = {"dies": 5, "pinned": 1, "free": 1, "other": 7}
    plan = makespan.solve(jobs, 2, pinned={"dies": 0, "pinned": 0, "other": 1})
    with ProcessPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        first.submit(int).result()
        run = makespan.run(dies_once, plan, executors=[first, second])
    assert list(run.results) == ["free", "other"]
    assert list(run.errors) == ["dies", "pinned"]
    assert "machine 0 is gone" in str(run.errors["pinned"])


def test_no_jobs():
    for plan in (makespan.solve([], 2), makespan.fewest_machines([], deadline=1)):
        run = makespan.run(str, plan)
        assert (run.results, run.errors, run.makespan) == ({}, {}, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"function": 3}, "function must be a function"),
        ({"function": asyncio.sleep}, "function is async"),
        ({"plan": {"a": 1}}, "must be a Schedule"),
        ({"plan": makespan.solve([1, 2], 2, names=["a", "a"])}, "2 jobs have the name 'a'"),
        ({"plan": makespan.solve([1], 10_001)}, "at most 10,000 machines"),
        ({"executors": "fibres"}, "executors must be"),
        ({"executors": [ThreadPoolExecutor(1)]}, "1 executor for 3 machines"),
        ({"executors": [1, 2, 3]}, "no Executor"),
        ({"executors": "processes", "function": lambda _: 0}, "cannot be sent"),
        ({"retries": -1}, "retries must be at least 0"),
        ({"progress": True}, "progress must be a function"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        makespan.run(**{"function": str, "plan": PLAN} | arguments)
