"""Speeds, side constraints, moves and levelling: known answers, the forms of input, and errors."""

import math
import pickle
import random
import signal
from datetime import timedelta
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import makespan
from makespan import InfeasibleError, InputError, fewest_machines, solve
from oracles import all_rules

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


def test_level_evens_out_the_other_machines():
    assert sorted(solve([100, 3, 3, 2, 2, 2], 3, level=True).loads) == [6, 6, 100]


def test_speeds_divide_initial_loads_and_setups_too():
    plan = solve([6, 2], 2, speeds=[1, 4], initial_loads=[0, 1], setups=[(2, [0])])
    assert (plan.loads.tolist(), plan.makespan, plan.optimal) == ([2.0, 2.25], 2.25, True)


def test_speeds_are_compared_exactly():
    """As floats, the two machines would finish the long job at the same time."""
    plan = solve([2**60], 2, speeds=[1, Fraction(2**70 + 1, 2**70)])
    assert (plan.assignment.tolist(), plan.optimal) == ([1], True)


def test_short_jobs_do_not_hide_a_proof_about_the_long_ones():
    rng = random.Random(0)
    durations = [rng.randint(10**7, 10**7 + 10**5) for _ in range(7)]
    plan = solve(durations + [rng.randint(1, 999) for _ in range(2000)], 4, speeds=[3, 2.5, 2, 1])
    assert (plan.makespan, plan.optimal) == (
        solve(durations, 4, speeds=[3, 2.5, 2, 1]).makespan,
        True,
    )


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


def test_decimal_uses_meet_a_decimal_capacity_exactly():
    assert solve([1, 1, 1], 1, resources={"gb": ([0.1, 0.1, 0.1], 0.3)}).makespan == 3


def test_setups_may_be_timedeltas():
    plan = solve([timedelta(minutes=1)] * 2, 1, setups=[(timedelta(seconds=30), [0, 1])])
    assert plan.makespan == 150


@pytest.mark.parametrize(
    "groups",
    [np.array([[0, 1], [2, 3]]), [np.array([0, 1]), np.array([2, 3])], [{0, 1}, range(2, 4)]],
)
def test_groups_may_be_arrays_or_any_collections(groups):
    assert solve([4, 4, 1, 7], 2, apart=groups).makespan == 11


def test_arrays_of_integers_refer_to_names_where_there_are_names():
    plan = solve({7: 1, 8: 1, 0: 2}, 2, apart=np.array([[7, 8]]), eligible={0: np.array([1])})
    assert (plan.makespan, plan.assignment[2]) == (3, 1)


def test_measured_floats_keep_every_rule_and_get_a_true_bound():
    rng = random.Random(3)
    for durations, machines, options in all_rules.mixtures(120, seed=8):
        if max(durations) > 100 or not (
            possible := all_rules.all_outcomes(durations, machines, options)
        ):
            continue
        unit, scaled = rng.random() * math.pi, dict(options)
        if "initial_loads" in options:
            scaled["initial_loads"] = [load * unit for load in options["initial_loads"]]
        scaled["setups"] = [(cost * unit, jobs) for cost, jobs in options.get("setups", ())]
        plan = solve([duration * unit for duration in durations], machines, **scaled)
        assert (
            all_rules.outcome(plan.assignment, durations, machines, options)[0] == min(possible)[0]
        )
        assert plan.lower_bound <= plan.makespan == pytest.approx(min(possible)[0] * unit)
        assert plan.optimal


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speeds": [1]}, "speeds has 1 entry for 2 machines"),
        ({"speeds": [1, 0]}, r"speeds\[1\] must be positive"),
        ({"speeds": [1, math.nan]}, r"speeds\[1\]"),
        ({"speeds": 2}, "speeds must be a sequence"),
        ({"resources": [1, 2]}, "resources must map each name"),
        ({"resources": {"gb": [1] * 5}}, "resources must map each name"),
        ({"resources": {"gb": ([1] * 4, 3)}}, "resource 'gb' has 4 entries for 5 jobs"),
        ({"resources": {"gb": ({"a": 1}, 3)}}, "resource 'gb' by job 'b' is not given"),
        ({"resources": {"gb": ([1] * 5, [3])}}, "capacity of resource 'gb' has 1 entry"),
        ({"resources": {"gb": ([1, 1, -1, 1, 1], 3)}}, "resource 'gb' for job 'c'"),
        ({"apart": ["a", "b"]}, "each group in apart must be a list of jobs"),
        ({"apart": [["a", "z"]]}, "apart refers to an unknown job, 'z'"),
        ({"apart": np.array([[0, 1]])}, "apart refers to an unknown job, 0"),
        ({"eligible": {"a": 1}}, "eligible must map each job to a list of machines"),
        ({"eligible": {"a": [2]}}, "job 'a' is eligible for must be at most 1"),
        ({"eligible": {"a": np.array([-1])}}, "job 'a' is eligible for must be at least 0"),
        ({"setups": [(1, "ab")]}, "the jobs of a setup in setups must be a list"),
        ({"setups": [(-1, ["a"])]}, "the cost of setup 0"),
        ({"setups": [1]}, r"setups must be a list of \(cost, jobs\) pairs"),
        ({"previous": [0, 1]}, "previous has 2 jobs by position, not 5"),
        ({"previous": {"a": -1}}, "the machine of job 'a' in previous must be at least 0"),
        ({"previous": {}, "move_costs": {"z": 1}}, "move_costs refers to an unknown job"),
        ({"previous": {}, "max_moves": -1}, "max_moves"),
        ({"level": "yes"}, "level must be True or False"),
        ({"speeds": [1, 2], "method": "lpt"}, "method 'lpt' cannot honour speeds"),
        ({"apart": [["a", "b"]], "contiguous": True}, "contiguous cannot be combined with apart"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"eligible": {"a": []}}, "job 'a' is eligible for no machine"),
        (
            {"eligible": {"a": [0]}, "pinned": {"a": 1}},
            "job 'a' is pinned to a machine that it is not",
        ),
        ({"apart": [["a", "b", "c"]]}, "apart"),
        ({"apart": [["a", "b"]], "together": [["a", "b"]]}, "apart"),
        ({"apart": [["a", "b"], ["b", "c"], ["a", "c"]]}, "apart: a complete search"),
        ({"resources": {"gb": ([9, 1, 1, 1, 1], 8)}}, "job 'a' uses more of resource 'gb'"),
        ({"resources": {"gb": ([1] * 5, 2)}}, "resource 'gb'"),
        ({"previous": [0] * 5, "max_moves": 1, "equal_counts": True}, "max_moves"),
    ],
)
def test_infeasibility_has_its_reason(options, reason):
    with pytest.raises(InfeasibleError, match=reason):
        solve(JOBS, 2, **options)


def test_a_capacity_for_each_machine_needs_a_number_of_machines():
    with pytest.raises(InputError, match="must be one number"):
        fewest_machines(JOBS, 6, resources={"gb": ([1] * 5, [2, 3])})


def open_problem(rule):
    """Arguments with which `exact` runs for far longer than any test."""
    rng = random.Random(1)
    durations, uses = ([rng.randint(2**46, 2**48) for _ in range(90)] for _ in range(2))
    options = {
        "speeds": {"speeds": [1 + machine / 7 for machine in range(20)]},
        "resources": {"resources": {"gb": (uses, sum(uses) // 18)}},
        "previous": {"previous": [job % 20 for job in range(90)], "max_moves": 40},
        "level": {"level": True, "apart": [[0, 1, 2]]},
    }
    return durations, 20, options[rule]


@pytest.mark.parametrize("rule", ["speeds", "resources", "previous", "level"])
def test_a_time_limit_and_ctrl_c_end_the_search_with_a_valid_plan(rule):
    durations, machines, options = case = open_problem(rule)
    plans = [solve(durations, machines, method="exact", time_limit=0.1, threads=2, **options)]
    with pytest.raises(makespan.Interrupted) as caught:
        solve(
            durations,
            machines,
            method="exact",
            progress=lambda _: signal.raise_signal(signal.SIGINT),
            **options,
        )
    for plan in (*plans, caught.value.schedule):
        assert float(all_rules.outcome(plan.assignment, *case)[0]) == pytest.approx(plan.makespan)
        assert not plan.optimal


@pytest.mark.parametrize("rule", ["max_jobs", "resources", "apart", "setups"])
def test_a_large_packing_is_near_its_bound_before_any_search(rule):
    rng = np.random.default_rng(0)
    lengths = rng.lognormal(6, 1, 3000).clip(0, 4000).astype(int).tolist()
    groups = rng.permutation(3000).reshape(-1, 20).tolist()
    options = {
        "max_jobs": 8,
        "resources": {"gb": (rng.integers(0, 100, 3000).tolist(), 350)},
        "apart": groups,
        "setups": [(50, group) for group in groups],
    }
    options = {rule: options[rule]}
    packing = fewest_machines(lengths, 4096, time_limit=0, **options)
    assert all_rules.checked(packing.schedule, lengths, packing.machines, options)[0] <= 4096
    assert packing.machines <= 1.07 * packing.lower_bound


@pytest.mark.parametrize(
    "rules",
    [
        {"apart": [["a", "b"]]},
        {"resources": {"gb": ([1] * 5, 2)}},
        {"speeds": [1, 2]},
        {"initial_loads": [1, 2]},
    ],
)
def test_one_machine_is_singular(rules):
    with pytest.raises(InputError, match=r" 1 machine\b"):
        solve(JOBS, 1, **rules)


@pytest.mark.parametrize(
    "rules",
    [
        {"previous": {"a": 0}, "max_moves": 0},
        {"max_jobs": 3},
        {"resources": {"gb": ([1] * 5, 3)}},
    ],
)
def test_eligibility_is_not_called_a_pin(rules):
    with pytest.raises(InfeasibleError) as caught:
        solve(JOBS, 2, eligible={job: [1] for job in "abcd"}, **rules)
    assert "pinned" not in str(caught.value)


def test_jobs_that_need_several_setups_are_kept_with_their_like():
    """Each machine can take one pair of the eight dear setups, and need pay for no others."""
    rng = np.random.default_rng(0)
    first, second = rng.integers(4, size=(2, 8000))
    setups = [(4000 + k, np.flatnonzero(first == k)) for k in range(4)]
    setups += [(3000 + k, np.flatnonzero(second == k)) for k in range(4)]
    by_pairs = 7006 + np.bincount(4 * first + second).max()
    assert solve([1] * 8000, 16, setups=setups).makespan <= by_pairs
