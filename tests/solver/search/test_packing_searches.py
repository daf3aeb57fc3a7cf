"""The constructions and the local search for a packing under rules, each alone."""

from itertools import islice

import numpy as np
import pytest

from makespan.model.params import SearchParams
from makespan.solver.presolve.loose_limits import without_loose_limits
from makespan.solver.search.constrained_diving import bound_and_dive
from makespan.solver.search.driver import Driver
from makespan.solver.search.first_packings import pack_by_balancing, pack_by_first_fit
from makespan.solver.search.packing_state import PackingState
from makespan.solver.search.refill import refill
from oracles.packings import packing_cases
from solver.packing_cases import presolved_for, solved_cases


def assignment_of(state, presolved):
    return presolved.restored(state.best.machine_of).tolist()


@pytest.mark.long
def test_first_fit_takes_the_very_first_machine():
    # The large cases have several blocks of machines.
    for case in (*packing_cases(200, 1, 3, 40), *packing_cases(12, 2, 300, 400)):
        presolved = presolved_for(case)
        if presolved.data.primitives:
            state = PackingState(presolved.data, case.deadline)
            list(pack_by_first_fit(state))
            assert assignment_of(state, presolved) == case.first_fit_decreasing(), case


def test_first_fit_and_balancing_repair_any_start():
    rng = np.random.default_rng(3)
    for case in packing_cases(30, 3, 20, 200, always=["setups"]):
        presolved = presolved_for(case)
        jobs = presolved.data.jobs
        state = PackingState(presolved.data, case.deadline)
        list(pack_by_first_fit(state, start=rng.integers(-1, jobs // 2, jobs, np.int32)))
        assert case.is_kept_by(assignment_of(state, presolved)), case
        state.raise_bound(state.upper // 2)
        list(pack_by_balancing(state, Driver(SearchParams())))
        assert case.is_kept_by(assignment_of(state, presolved)), case


@pytest.mark.long
def test_refilling_reaches_the_optimum_from_a_machine_for_each_job():
    for case, presolved, optimum in solved_cases():
        data = presolved.data
        state = PackingState(data, case.deadline)
        state.offer_packing(data.on(data.jobs).solution(np.arange(data.jobs, dtype=np.int32)))
        state.raise_bound(optimum)
        list(islice(refill(state, seed=0), 30))
        assert state.upper == optimum, case
        assert case.is_kept_by(assignment_of(state, presolved)), case


@pytest.mark.long
def test_a_limit_is_dropped_only_if_no_set_passes_it():
    dropped = 0
    for case, presolved, _ in solved_cases():
        kept = without_loose_limits(presolved.data, case.deadline).primitives
        for primitive, rule in (("cardinality", "max_jobs"), ("resources", "resources")):
            if primitive in presolved.data.primitives - kept:
                dropped += 1
                assert case.without(rule).fitting_sets() == case.fitting_sets(), case
    assert dropped > 50


@pytest.mark.long
def test_dives_alone_keep_the_rules_and_nearly_always_meet_the_bound():
    met = 0
    for case in packing_cases(30, 7, 40, 70, always=["setups"]):
        presolved = presolved_for(case)
        data = presolved.data
        state = PackingState(data, case.deadline)
        state.offer_packing(data.on(data.jobs).solution(np.arange(data.jobs, dtype=np.int32)))
        list(islice(bound_and_dive(state, seed=0), 1500))
        assert state.lower <= state.upper, case
        assert case.is_kept_by(assignment_of(state, presolved)), case
        met += state.closed
    assert met >= 25
