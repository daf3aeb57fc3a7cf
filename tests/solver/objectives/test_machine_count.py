"""The search for the fewest machines: what it promises, and large problems."""

import numpy as np
import pytest

import makespan
from makespan.model.problem_data import ProblemData
from makespan.solver.heuristics.multifit import first_fit_decreasing
from oracles.packings import PackingCase, packing_cases
from solver.packing_cases import solved_cases


def sorted_data(durations, machines):
    return ProblemData(np.array(durations, np.int64), machines).sorted()


def test_large_packing_beats_first_fit_decreasing():
    lengths = np.random.default_rng(7).lognormal(6.5, 0.4, 50_000).clip(1, 4096).astype(np.int64)
    packing = makespan.fewest_machines(lengths, 4096)
    first_fit = first_fit_decreasing(sorted_data(lengths, len(lengths)), 4096).machine_of.max() + 1
    assert packing.lower_bound <= packing.machines <= 1.001 * packing.lower_bound < first_fit
    parts = packing.schedule.parts
    assert sorted(job for part in parts for job in part) == list(range(len(lengths)))
    assert max(lengths[list(part)].sum() for part in parts) <= 4096


def packed(case, **options):
    packing = makespan.fewest_machines(case.durations, case.deadline, **case.rules, **options)
    assert case.is_kept_by(packing.schedule.assignment.tolist()), case
    return packing


def threshold_case(jobs, density):
    rng = np.random.default_rng(jobs)
    levels = rng.random(jobs)
    pairs = np.argwhere(np.triu(np.add.outer(levels, levels) <= 2 * density, 1))
    return PackingCase(rng.integers(20, 101, jobs).tolist(), 150, {"apart": pairs.tolist()})


@pytest.mark.long
@pytest.mark.parametrize("options", [{}, {"time_limit": 60}, {"time_limit": 60, "threads": 2}])
def test_small_packings_under_rules_are_proved(options):
    for case, _, optimum in solved_cases():
        packing = packed(case, **options)
        assert packing.lower_bound == optimum == packing.machines, case


@pytest.mark.long
@pytest.mark.parametrize("options", [{"effort": 0}, {"effort": 0.02}, {"gap": 1}])
def test_never_more_machines_than_first_fit_decreasing_under_the_rules(options):
    for case in packing_cases(120, 4, 10, 120):
        assert packed(case, **options).machines <= max(case.first_fit_decreasing()) + 1, case


@pytest.mark.long
@pytest.mark.parametrize("effort", [0, 0.05])
def test_limits_that_the_packing_without_them_keeps_cost_nothing(effort):
    rng = np.random.default_rng(5)
    for case in packing_cases(40, 5, 30, 200):
        free = case.without("max_jobs", "resources")
        without = packed(free, effort=effort)
        assignment = without.schedule.assignment
        uses = rng.integers(0, 100, len(assignment))
        # These are as tight as that packing allows.
        max_jobs = {"max_jobs": int(np.bincount(assignment).max())}
        resources = {"resources": {"memory": (uses, int(np.bincount(assignment, uses).max()))}}
        for limits in (max_jobs, resources, max_jobs | resources):
            limited = free._replace(rules=free.rules | limits)
            assert packed(limited, effort=effort).machines <= without.machines, limited


@pytest.mark.long
def test_adding_setups_never_loses_the_packing():
    for case in packing_cases(60, 6, 30, 300, always=["setups"]):
        without = packed(case.without("setups"), effort=0.02)
        assert without.lower_bound <= packed(case, effort=0.02).machines, case


def test_a_gap_ends_the_search_under_rules_once_it_is_met():
    case = threshold_case(120, 0.3)
    first = packed(case, effort=0)
    assert first.machines > 1.01 * first.lower_bound
    assert packed(case, gap=0.5).machines >= first.machines
    near = packed(case, gap=0.03, effort=100)
    assert near.lower_bound <= near.machines <= 1.03 * near.lower_bound


@pytest.mark.long
@pytest.mark.parametrize("density", [0.2, 0.5, 0.8])
def test_conflicts_of_a_threshold_graph_come_within_a_percent(density):
    packing = packed(threshold_case(300, density))
    assert packing.machines <= 1.01 * packing.lower_bound


@pytest.mark.long
def test_large_groups_that_are_apart_come_within_a_percent():
    # A hidden packing fills each machine exactly, with one job of each group.
    machines, groups, deadline = 2000, 10, 10_000
    cuts = np.sort(np.random.default_rng(8).integers(0, deadline, (machines, groups - 1)))
    durations = np.diff(cuts, prepend=0, append=deadline).T.ravel().tolist()
    apart = np.arange(machines * groups).reshape(groups, machines).tolist()
    packing = packed(PackingCase(durations, deadline, {"apart": [set(g) for g in apart]}))
    assert packing.lower_bound == machines
    assert packing.machines <= 1.01 * machines
