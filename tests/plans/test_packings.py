"""A packing as a plan: its deadline, and its bound on the machines."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

import makespan

LONG = Decimal(2**55)  # a float cannot tell this from the next integer


@pytest.mark.parametrize("rule", [{"together": [[0, 1]]}, {"setups": [(1, [0])]}], ids=str)
def test_work_that_is_late_by_less_than_a_float_shows_is_infeasible(rule):
    with pytest.raises(makespan.InfeasibleError, match="cannot meet the deadline"):
        makespan.fewest_machines([LONG, Decimal(1)], LONG, **rule)


@pytest.mark.parametrize("jobs", [[3, 3, 2, 2, 2, 2], {"a": 0.5, "b": 7}, [], {}], ids=str)
@pytest.mark.parametrize("certify", [False, True])
def test_a_packing_comes_back_as_one(jobs, certify):
    packing = makespan.fewest_machines(jobs, 7, certify=certify)
    makespan.save(packing, "plan.json")
    assert makespan.load("plan.json") == packing
    assert makespan.check("plan.json", strict=True).ok
    assert makespan.check(packing, strict=True).ok
    assert packing.rows() == packing.schedule.rows()


def test_its_schedule_alone_comes_back_as_a_schedule():
    schedule = makespan.fewest_machines([5, 5, 5], 9, certify=True).schedule
    makespan.save(schedule, "plan.json")
    assert makespan.load("plan.json") == schedule


def test_a_false_bound_on_the_machines_is_lowered():
    wasteful = makespan.solve([3, 3, 3], 3)
    makespan.save(wasteful, "plan.json")
    plan = json.loads(Path("plan.json").read_text())
    plan |= {"constraints": {"deadline": 6}, "machines_lower_bound": 3}
    Path("plan.json").write_text(json.dumps(plan))
    with pytest.warns(UserWarning, match="3 machines could not be confirmed, and is lowered to 2"):
        packing = makespan.load("plan.json")
    assert (packing.machines, packing.lower_bound, packing.optimal) == (3, 2, False)
    assert "there is a plan with fewer" in makespan.check("plan.json").faults[0]
