"""Re-planning by moves and swaps: alone against brute force, and as `solve` uses it."""

import numpy as np
import pytest

import makespan
from makespan.solver.search import rebalance
from makespan.solver.search.rebalance import Rebalancer
from makespan.solver.search.state import SearchState
from oracles import all_rules
from solver.presolved_cases import feasible_cases


@pytest.mark.long
def test_each_solution_keeps_every_rule_and_costs_what_it_says():
    fitted = 0
    for presolved, case, optimum, _ in feasible_cases():
        data = presolved.data
        if data.moves is None or not rebalance.SUPPORT.covers(data):
            continue
        durations, machines, options = case
        start = makespan.solve(durations, machines, **options, gap=10).assignment
        if presolved.fixed_counts is not None:
            continue  # which `reduced` does not take
        rebalancer = Rebalancer(data, presolved.reduced(start), int(optimum), seed=1)
        list(rebalancer.descend())
        if rebalancer.fits:
            fitted += 1
            list(rebalancer.save_moves(SearchState(), work_limit=20_000))
        solution = rebalancer.solution()
        outcome = all_rules.outcome(presolved.restored(solution.machine_of), *case)
        assert outcome[0] == solution.makespan, case
        if rebalancer.fits:
            assert solution.makespan == optimum, case
            assert rebalancer.cost == data.moves.total(solution.machine_of), case
    assert fitted > 20


def drifted(seed):
    """288 jobs on 32 machines, with a plan that was made before their loads changed by 4%."""
    rng = np.random.default_rng(seed)
    loads = rng.lognormal(9, 0.5, 288)
    rules = {"equal_counts": True, "apart": np.arange(64).reshape(32, 2)}
    previous = makespan.solve(loads.astype(int), 32, effort=0, **rules)
    return (loads * rng.normal(1, 0.04, 288)).astype(int), rules | {"previous": previous}


@pytest.mark.parametrize("seed", range(5))
def test_a_drift_takes_at_most_a_swap_for_each_overloaded_machine(seed):
    loads, rules = drifted(seed)
    quick = makespan.solve(loads, 32, gap=0.01, effort=0, **rules)
    usual = makespan.solve(loads, 32, gap=0.01, **rules)
    before = np.bincount(rules["previous"].assignment, loads)
    overloaded = (before > 1.01 * usual.lower_bound).sum()
    assert max(quick.gap, usual.gap) <= 0.01
    assert overloaded < usual.moves <= quick.moves <= 2 * overloaded
    assert usual.moves < 2 * overloaded  # since moves in a cycle serve several machines


@pytest.mark.parametrize("options", [{}, {"effort": 0}, {"time_limit": 60}])
def test_new_hosts_are_filled_with_one_move_from_each_old_one(options):
    rng = np.random.default_rng(0)
    loads = rng.lognormal(6, 0.8, 2000).astype(int)
    uses = rng.lognormal(4, 0.6, (2, 2000)).astype(int)
    resources = {name: (use, use.sum() // 90) for name, use in enumerate(uses)}
    previous = makespan.solve(loads, 100, resources=resources)
    plan = makespan.solve(loads, 105, resources=resources, previous=previous, gap=0.02, **options)
    assert plan.gap <= 0.02
    assert plan.moves == 100
