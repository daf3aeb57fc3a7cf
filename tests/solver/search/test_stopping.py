"""Time limits, progress, Ctrl-C and threads, on an instance that no search will settle."""

import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest

import makespan
from makespan.solver.heuristics.lpt import lpt
from oracles.brute_force import loads_of

ENDLESS = np.random.default_rng(0).integers(1, 2**55, 150).tolist()
MACHINES = 15


def assert_sound(plan):
    assert max(loads_of(ENDLESS, plan.assignment, MACHINES)) == plan.makespan
    assert -(-sum(ENDLESS) // MACHINES) <= plan.lower_bound < plan.makespan
    assert not plan.optimal


@pytest.mark.parametrize("threads", [1, 2, 20])
@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("seconds", [0, 0.1])
def test_time_limit_gives_a_plan_that_is_not_called_optimal(method, seconds, threads):
    before = threading.active_count()
    options = {"method": method, "time_limit": seconds, "threads": threads}
    assert_sound(makespan.solve(ENDLESS, MACHINES, **options))
    assert threading.active_count() == before


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_only_improves_and_ends_with_the_result(threads):
    reports, callers = [], set()

    def progress(report):
        reports.append(report)
        callers.add(threading.current_thread())

    plan = makespan.solve(ENDLESS, MACHINES, progress=progress, threads=threads)
    assert len(reports) > 1
    assert callers == {threading.current_thread()}
    assert reports[-1][1:] == (plan.makespan, plan.lower_bound)
    for before, after in pairwise(reports):
        assert before.elapsed <= after.elapsed
        assert before.lower_bound <= after.lower_bound <= after.makespan <= before.makespan


def test_progress_is_in_the_callers_unit():
    reports = []
    makespan.solve([0.3, 0.3, 0.2, 0.2, 0.2], 2, progress=reports.append)
    assert reports[-1][1:] == (0.6, 0.6)


def test_an_error_in_progress_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        makespan.solve(ENDLESS, MACHINES, method="exact", progress=lambda _: 1 / 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_raises_interrupted_with_the_plan(threads):
    before = threading.active_count()
    alarm = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])

    def arm(_):
        if alarm.ident is None:
            alarm.start()

    with pytest.raises(makespan.Interrupted) as caught:
        makespan.solve(ENDLESS, MACHINES, method="exact", threads=threads, progress=arm)
    alarm.join()
    assert_sound(caught.value.schedule)
    assert pickle.loads(pickle.dumps(caught.value)).schedule == caught.value.schedule
    assert threading.active_count() == before


def test_ctrl_c_ends_the_search_even_if_its_exception_is_swallowed(monkeypatch):
    """A destructor swallows it, for one."""
    handler = signal.getsignal(signal.SIGINT)
    slices_after = []

    def search(data, state, driver):
        state.offer(lpt(data))
        while driver.elapsed() < 0.01:
            yield 0
        yield 0
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        for number in range(100):
            slices_after.append(number)
            yield 0

    monkeypatch.setattr("makespan.solver.objectives.makespan.portfolio", search)
    with pytest.raises(makespan.Interrupted):
        makespan.solve(ENDLESS, MACHINES, method="exact")
    assert slices_after == [0]
    assert signal.getsignal(signal.SIGINT) is handler


def test_calls_from_several_threads_do_not_disturb_each_other():
    def solve(seed):
        return makespan.solve(ENDLESS[:90], 20, seed=seed)

    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(solve, range(4)))
    assert plans == [solve(seed) for seed in range(4)]
    assert len(set(plans)) > 1


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        *(("time_limit", bad) for bad in (-1, float("nan"), "1", True)),
        *(("gap", bad) for bad in (-0.1, float("inf"), None)),
        *(("seed", bad) for bad in (1.5, "a", 2**64)),
        *(("threads", bad) for bad in (0, 65, 1.5)),
        ("progress", True),
    ],
)
def test_bad_option_is_named(argument, value):
    with pytest.raises(makespan.InputError, match=argument):
        makespan.solve([1, 2], 2, **{argument: value})
