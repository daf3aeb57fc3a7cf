"""`makespan.check` and its report. What the checker finds is tested with the checker."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import makespan
from makespan import InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


def test_a_true_plan_is_confirmed():
    report = makespan.check(solve(JOBS, 2))
    assert (bool(report), report.ok, report.confirmed, report.faults) == (True, True, True, ())
    assert report.verdicts == ("The lower bound 6 is confirmed, so the plan is optimal.",)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"makespan": 6}, "the makespan is 7, not 6"),
        ({"lower_bound": 7, "optimal": True}, "the lower bound 7 is false"),
        ({"certificate": {}}, "its certificate does not hold"),
        ({"assignment": np.array([1, 1, 0, 0, 0], np.int32)}, "'a' is pinned to machine 1"),
        ({"assignment": np.array([0, 1, 2, 0, 0], np.int32)}, "one of the machines"),
        ({"assignment": np.array([0], np.int32)}, "one of the machines"),
    ],
)
def test_a_wrong_plan_has_faults(changes, fault):
    plan = solve(JOBS, 2, pinned={"a": 0})
    assignment = np.array([0, 1, 0, 1, 0], np.int32)
    plan = replace(plan, assignment=assignment, loads=np.array([7, 5]), makespan=7, optimal=False)
    report = makespan.check(replace(plan, **changes))
    assert (bool(report), report.ok, report.confirmed) == (False, False, False)
    assert any(fault in found for found in report.faults)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('"machine": 1', '"machine": 9', "is not a machine"),
        ('"duration": 3', '"duration": 4', "the load of machine"),
        ('"start": 0', '"start": 1', "starts at 1"),
        ('"optimal"', '"gap": 0, "optimal"', "has the key 'gap' twice"),
        ('"loads"', '"constraints": {"deadline": "1/3"}, "loads"', "must be a number"),
    ],
)
def test_an_edited_file_has_faults(old, new, fault):
    path = Path("plan.json")
    makespan.save(solve(JOBS, 2), path)
    path.write_text(path.read_text().replace(old, new, 1))
    assert fault in makespan.check(path).faults[0]


def test_only_the_first_faults_are_listed(edited):
    def shift(document):
        for job in document["jobs"]:
            job["end"] += 1

    faults = makespan.check(edited(solve([1] * 50, 2), shift)).faults
    assert (len(faults), faults[-1]) == (21, "and more")


def test_what_is_not_confirmed_is_a_fault_only_if_strict(edited):
    path = edited(solve(JOBS, 2), constraints={"colour": 1})
    lenient, strict = makespan.check(path), makespan.check(path, strict=True)
    assert (lenient.ok, lenient.confirmed) == (True, False)
    assert (strict.ok, strict.confirmed) == (False, False)
    assert "'colour' is unknown" in strict.faults[0]


@pytest.mark.parametrize("options", [{"strict": "yes"}, {"time_limit": -1}], ids=str)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        makespan.check(solve(JOBS, 2), **options)


@pytest.mark.parametrize("wrong", [[0, 1, 0, 1], [0, 1], [2] * 4, [-1] * 4], ids=str)
def test_a_wrong_answer_of_the_solver_refutes_nothing(monkeypatch, wrong):
    asked = []

    def propose(*arguments):
        asked.append(arguments)
        return [np.array(wrong)]

    monkeypatch.setattr("makespan.plans.counterexamples.with_makespan_below", propose)
    plan = solve([5, 4, 1, 1], 2, pinned={0: 0, 1: 0}, eligible={2: [0]}, method="exact")
    assert makespan.check(plan, strict=True).ok
    assert asked
