"""`previous`, `move_costs` and `max_moves`: re-planning with few moves."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from makespan import InfeasibleError, InputError, solve
from oracles.all_rules import all_outcomes, checked, mixtures

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}
# With a number of 28 digits among them, Decimals are rounded to floats, and 0.1 + 0.2 passes 0.3.
TENTHS = [Decimal("0.1"), Decimal("0.2"), Decimal(2) / 7]


@pytest.mark.parametrize("gap", [0.125, 0.5])
def test_with_a_gap_the_moves_are_the_fewest_within_it(gap):
    traded = 0
    for case in mixtures(200, seed=gap, always=["previous"]):
        durations, machines, options = case
        if max(durations) < 2**50 and (possible := all_outcomes(*case)):
            plan = solve(durations, machines, gap=gap, **options)
            latest, moves, _ = checked(plan, *case)
            allowed = Fraction(plan.lower_bound) * (1 + Fraction(gap))
            assert plan.lower_bound <= float(min(possible)[0]), case
            assert latest <= allowed * (1 + Fraction(1, 10**12)), case
            surely = allowed * (1 - Fraction(1, 10**12) * ("speeds" in options))
            assert moves <= min(each[1] for each in possible if each[0] <= max(latest, surely)), (
                case
            )
            traded += moves < min(possible)[1]
    assert traded >= 3


@pytest.mark.parametrize(
    "previous",
    [
        {"a": 0, "b": 0, "c": 1, "d": 1, "e": 1, "gone": 0},
        [0, 0, 1, 1, 1],
        np.array([0, 0, 1, 1, 1]),
        pd.Series([1, 1, 1, 0, 0], index=list("edcba")),
        solve({"gone": 0, **dict(reversed(JOBS.items()))}, 2, pinned={"a": 0}),
    ],
    ids=["mapping", "list", "array", "series", "schedule"],
)
def test_a_plan_that_is_still_best_is_kept(previous):
    plan = solve(JOBS, 2, previous=previous)
    assert (plan.assignment.tolist(), plan.moves, plan.moved) == ([0, 0, 1, 1, 1], 0, ())


def test_new_jobs_and_those_of_a_lost_machine_move_for_free():
    plan = solve(JOBS, 2, previous={"a": 1, "b": 2, "c": 0}, max_moves=0)
    assert (plan.parts, plan.moves) == ((("c", "d", "e"), ("a", "b")), 0)


def test_moves_are_named_and_costed():
    costs = {"a": 0.1, "b": 0.2, "c": 5, "d": 5, "e": 5}
    plan = solve(JOBS, 2, previous=dict.fromkeys(JOBS, 0), move_costs=costs)
    assert (plan.moved, plan.moves) == (("a", "b"), 0.3)
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert solve(JOBS, 2, previous=[0] * 5, move_costs=costs, max_moves=0.29).makespan == 9


def test_within_the_gap_nothing_moves():
    previous = [0, 1, 0, 0, 1]
    assert solve(JOBS, 2, previous=previous, gap=0.2).assignment.tolist() == previous
    assert solve(JOBS, 2, previous=previous, gap=0.1).moves == 2


def test_rounding_does_not_put_moves_that_just_keep_the_budget_out_of_reach():
    rules = {"previous": [0, 0, 0], "move_costs": TENTHS, "max_moves": Decimal("0.3")}
    plan = solve([1, 1, 2], 2, **rules, eligible={2: [0]})
    assert (plan.makespan, plan.lower_bound, plan.moved) == (2, 2, (0, 1))


@pytest.mark.parametrize("budget", [0, 1, 2])
def test_a_huge_move_cost_does_not_make_the_others_free(budget):
    costs = [1e30, 1, 1, 1, 1, 1]
    plan = solve([1] * 6, 2, previous=[0] * 6, move_costs=costs, max_moves=budget)
    assert (plan.makespan, plan.moves, plan.optimal) == (6 - budget, budget, True)


def test_move_costs_that_would_count_as_free_are_refused():
    with pytest.raises(InputError, match="move_costs span too wide a range"):
        solve([1, 1, 1], 2, previous=[0, 0, 0], move_costs=[1e30, 1, 50])


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda x: pd.Series(x, dtype="Int64")])
def test_a_missing_previous_machine_is_a_new_job(form):
    plan = solve([3, 2, 1], 2, previous=form([1, np.nan, 0]), max_moves=0)
    assert (plan.assignment.tolist(), plan.moves) == ([1, 0, 0], 0)


def test_previous_by_number_is_not_taken_for_jobs_that_are_gone():
    with pytest.raises(InputError, match=r"matches no job: it has keys such as 0.*such as 'a'"):
        solve({"a": 1, "b": 1}, 2, previous={0: 0, 1: 0})
    with pytest.raises(InputError, match="matches no job: it has keys such as '7'"):
        solve({7: 1}, 2, previous={"7": 0})
    assert solve({"a": 1, "b": 1}, 2, previous={"gone": 0}, max_moves=0).makespan == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"previous": [0, 1]}, "previous has 2 jobs by position, not 5"),
        ({"previous": {"a": -1}}, "the machine of job 'a' in previous must be at least 0"),
        ({"previous": {}, "move_costs": {"z": 1}}, "move_costs refers to an unknown job"),
        ({"previous": {}, "max_moves": -1}, "max_moves"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


def test_infeasibility_has_its_reason():
    options = {"previous": [0] * 5, "max_moves": 1, "equal_counts": True}
    reason = "max_moves"
    with pytest.raises(InfeasibleError, match=reason):
        solve(JOBS, 2, **options)
