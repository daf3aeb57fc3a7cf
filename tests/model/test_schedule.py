"""A Schedule is a value: immutable, comparable and picklable."""

import copy
import pickle

import pytest

from makespan import solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}
FIELDS = ["assignment", "parts", "loads", "makespan", "lower_bound", "gap", "optimal", "method"]


def lpt(jobs=JOBS, machines=2):
    return solve(jobs, machines, method="lpt")


def test_fields():
    plan = lpt()
    assert plan.assignment.tolist() == [0, 1, 0, 1, 0]
    assert plan.parts == (("a", "c", "e"), ("b", "d"))
    assert plan.loads.tolist() == [7, 5]
    assert (plan.makespan, plan.lower_bound, plan.method) == (7, 6, "lpt")
    assert plan.gap == pytest.approx(7 / 6 - 1)
    assert plan.optimal is False


@pytest.mark.parametrize("machines", [255, 256, 257, 70_000])
def test_parts_agree_with_the_assignment(machines):
    plan = lpt(range(1, 2 * machines), machines)
    placed = sorted((job, machine) for machine, part in enumerate(plan.parts) for job in part)
    assert placed == list(enumerate(plan.assignment.tolist()))
    assert all(list(part) == sorted(part) for part in plan.parts)


@pytest.mark.parametrize("field", [*FIELDS, "anything_else"])
def test_no_field_can_be_set_or_deleted(field):
    with pytest.raises(AttributeError):
        setattr(lpt(), field, 1)
    with pytest.raises(AttributeError):
        delattr(lpt(), field)


@pytest.mark.parametrize(
    "duplicate",
    [
        lambda plan: plan,
        copy.copy,
        copy.deepcopy,
        lambda plan: pickle.loads(pickle.dumps(plan, 2)),
        lambda plan: pickle.loads(pickle.dumps(plan, 5)),
    ],
)
@pytest.mark.parametrize("jobs", [JOBS, [0.1, 1 / 3], []])
def test_copies_are_equal_and_read_only(duplicate, jobs):
    plan, twin = lpt(jobs), duplicate(lpt(jobs))
    assert (twin, twin.parts, hash(twin)) == (plan, plan.parts, hash(plan))
    for values in twin.assignment, twin.loads:
        with pytest.raises(ValueError, match="read-only"):
            values[:] = 0


def test_any_difference_makes_schedules_unequal():
    plans = [
        lpt([2, 1]),
        lpt([1, 2]),
        lpt([2, 0]),
        lpt([2, 1], 3),
        lpt({"a": 2, "b": 1}),
        solve([2, 1], 2, method="list"),
        "no schedule",
    ]
    assert [plans.count(plan) for plan in plans] == [1] * len(plans)


def test_the_repr_stays_short():
    text = repr(lpt([1] * 10_000, 1000))
    assert "makespan=10" in text
    assert len(text) < 200
