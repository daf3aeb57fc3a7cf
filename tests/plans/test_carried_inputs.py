"""A plan carries its jobs and rules, whatever becomes of the caller's arguments."""

import copy
import pickle
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import makespan
from makespan import InputError, solve

STORED = Path(__file__).with_name("stored")


def arguments(container, number):
    def numbers(*values):
        return container([number(value) for value in values])

    return {
        "jobs": numbers(4, 3, 2, 1),
        "names": container(["a", "b", "c", "d"]),
        "initial_loads": numbers(1, 0),
        "speeds": numbers(1, 2),
        "pinned": {"a": 1},
        "eligible": {"b": container([0, 1])},
        "together": [container(["a", "d"])],
        "apart": [container(["b", "c"])],
        "setups": [(2, container(["b", "c"]))],
        "resources": {"memory": (numbers(1, 1, 1, 1), numbers(3, 3))},
        "previous": container([0, 0, 1, 1]),
        "move_costs": numbers(1, 2, 3, 4),
    }


def spoil(value):
    if isinstance(value, dict | tuple | list):
        for item in value.values() if isinstance(value, dict) else value:
            spoil(item)
    if isinstance(value, dict | list):
        value.clear()
    elif isinstance(value, np.ndarray):
        value[:] = 0


@pytest.mark.parametrize("container", [list, np.array, iter])
@pytest.mark.parametrize("number", [int, float, Decimal])
def test_a_plan_does_not_change_with_the_arguments(saved, container, number):
    expected = saved(solve(machines=2, **arguments(list, number)))
    given = arguments(container, number)
    plan = solve(machines=2, **given)
    spoil(given)
    assert saved(plan) == expected


def test_nor_does_it_change_with_its_rows(saved):
    plan = solve(machines=2, **arguments(list, int))
    expected = saved(plan)
    spoil(plan.rows())
    assert saved(plan) == expected


@pytest.mark.parametrize(
    "duplicate", [replace, copy.deepcopy, lambda plan: pickle.loads(pickle.dumps(plan))]
)
def test_a_copy_carries_them_too(saved, duplicate):
    packing = makespan.fewest_machines([3, 2, 2], 5, setups=[(1, [0, 1])])
    for plan in (solve(machines=2, **arguments(list, Decimal)), packing):
        twin = duplicate(plan)
        assert (twin, hash(twin), saved(twin)) == (plan, hash(plan), saved(plan))


def test_an_interrupted_search_carries_them():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(makespan.Interrupted) as stop:
        solve([5, 4, 3, 3], 2, max_jobs=2, progress=interrupt)
    makespan.save(stop.value.schedule, "plan.json")
    assert '"max_jobs": 2' in Path("plan.json").read_text()


def test_what_an_earlier_release_pickled_still_opens():
    schedule, packing, problem = pickle.loads((STORED / "results-0.1.0.pickle").read_bytes())
    assert schedule == solve({"a": 3, "b": 2}, 2)
    assert solve({"b": 2, "a": 3}, 2, previous=schedule).moved == ()
    assert (packing.machines, problem.durations.tolist()) == (2, [3, 2])
    assert isinstance(problem, makespan.Problem)
    for plan in (schedule, packing):
        uses = [makespan.check, makespan.plot, type(plan).rows]
        for use in [*uses, lambda plan: makespan.save(plan, "plan.json")]:
            with pytest.raises(InputError, match="pickled by an earlier release"):
                use(plan)


def test_solving_loads_neither_readers_nor_checker():
    script = "import sys, makespan; makespan.solve([1], 1).rows(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    unwanted = {"makespan.readers.load", "makespan.checker", "click", "rich", "csv", "matplotlib"}
    assert not unwanted & set(loaded)
