"""The bounds on the number of machines under rules, each alone, against every packing."""

import random

import numpy as np
import pytest

from makespan._core import ConstrainedKnapsack
from makespan.solver.bounds.cliques import machines_by_clique
from makespan.solver.bounds.constrained_configuration import ConstrainedMaster
from makespan.solver.bounds.root import root_bound
from makespan.solver.bounds.setup_components import machines_by_components
from makespan.solver.bounds.single_dimensions import machines_by_dimensions
from oracles.packings import PackingCase
from solver.packing_cases import presolved_for, solved_cases


def by_clique(data, capacity):
    return machines_by_clique(data, capacity).machines


def by_configurations(data, capacity):
    master = ConstrainedMaster(data, capacity)
    while master.could_pass(master.bound):
        list(master.step())
    return master.bound


@pytest.mark.long
@pytest.mark.parametrize(
    ("bound", "share_met"),
    [(machines_by_dimensions, 0.3), (by_clique, 0.6), (by_configurations, 0.98)],
)
def test_bound_is_true_and_often_met(bound, share_met):
    met = 0
    for case, presolved, optimum in solved_cases():
        needed = bound(presolved.data, case.deadline)
        assert needed <= optimum, case
        met += needed == optimum
    assert met > share_met * len(solved_cases())


def test_the_lp_sees_jobs_of_no_length_where_there_is_no_rule():
    data = presolved_for(PackingCase([5, 0, 0, 0], 6, {})).data
    assert by_configurations(data, 6) == 1


@pytest.mark.long
def test_components_of_setups_are_true_and_sometimes_pass_the_payments_alone():
    for case, presolved, optimum in solved_cases():
        assert machines_by_components(presolved.data, case.deadline) <= optimum, case
    rng = random.Random(9)
    helped = 0
    for _ in range(1500):
        jobs, count = rng.randint(4, 8), rng.randint(2, 4)
        durations = [rng.randint(0, 4) for _ in range(jobs)]
        setups = [(rng.randint(0, 4), list(range(first, jobs, count))) for first in range(count)]
        case = PackingCase(durations, rng.randint(8, 14), {"setups": setups})
        data = presolved_for(case).data
        needed = machines_by_components(data, case.deadline)
        assert needed <= case.optimum(), case
        helped += needed > 1 and root_bound(data.on(needed - 1)) <= case.deadline
    assert helped > 10


def test_guests_that_only_one_job_of_a_clique_can_host_need_a_further_machine():
    # Jobs 0 to 2 are a clique. The other two may join only job 2, which has room for one of them.
    apart = [[0, 1, 2], [0, 1, 3], [0, 1, 4]]
    case = PackingCase([1, 1, 4, 4, 4], 10, {"apart": apart})
    assert by_clique(presolved_for(case).data, 10) == case.optimum() == 4


@pytest.mark.long
@pytest.mark.parametrize(("columns", "work"), [(1, 10**9), (7, 10**9), (512, 10**9), (7, 30)])
def test_no_set_is_worth_more_than_the_knapsack_says(columns, work):
    rng = random.Random(columns)
    for case, presolved, _ in solved_cases():
        data = presolved.data
        values = np.array([rng.choice((0, rng.randint(1, 50))) for _ in range(data.jobs)], np.int32)
        prizes, setups_of = drawn_prizes(data, rng)
        worth_of = {}
        for jobs in case.fitting_sets():
            places = frozenset(np.flatnonzero(np.isin(data.order, list(jobs))).tolist())
            setups = set().union(*(setups_of[place] for place in places))
            worth_of[places] = values[list(places)].sum() + prizes[list(setups)].sum()
        enough = rng.randint(0, 60)
        best = max(enough, *worth_of.values())

        knapsack = ConstrainedKnapsack(data.kernel_data(), case.deadline)
        most = knapsack.most_worth(values, prizes, enough, columns, work)
        assert most == best if knapsack.is_finished() else most >= best, case
        assert all(worth_of[frozenset(jobs)] > enough for jobs in knapsack.sets()), case


def drawn_prizes(data, rng):
    """Prizes for the setups whose jobs have no other, and the setups of each job."""
    setups_of = [set() for _ in range(data.jobs)]
    if data.setups is None:
        return np.zeros(0, np.int32), setups_of
    for job, setup in zip(data.setups.jobs.tolist(), data.setups.others.tolist(), strict=True):
        setups_of[job].add(setup)
    prizes = np.array([rng.randint(0, 30) for _ in data.setups.costs], np.int32)
    for own in setups_of:
        if len(own) > 1:
            prizes[list(own)] = 0
    return prizes, setups_of
