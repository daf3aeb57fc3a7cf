import random
from fractions import Fraction

import numpy as np
import pytest

import makespan
import shared_data
from makespan import InputError
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.heuristics import ptas
from oracles import brute_force


def instance_of(jobs, machines):
    return ProblemData(np.array(jobs, np.int64), machines).sorted()


def without_shortcuts(instance, epsilon):
    """From the worst plan there is, so that the table has to do all the work."""
    start = Solution(instance.total, np.zeros(instance.jobs, np.int32))
    return ptas.dual_approximation(instance, Fraction(epsilon), start)


def check(steps, jobs, machines, epsilon):
    optimum = brute_force.optimum(jobs, machines)
    steps = list(steps(instance_of(jobs, machines), epsilon))
    assert all(bound <= optimum for _, bound in steps)
    makespans = [plan.makespan for plan, _ in steps]
    assert makespans == sorted(makespans, reverse=True)
    plan, bound = steps[-1]
    loads = brute_force.loads_of(sorted(jobs, reverse=True), plan.machine_of, machines)
    assert max(loads) == plan.makespan <= (1 + Fraction(epsilon)) * bound


@pytest.mark.parametrize("steps", [ptas.ptas_steps, without_shortcuts])
@pytest.mark.parametrize("epsilon", [1e-30, 0.02, 0.1, 0.3, 1, 1e30])
def test_it_keeps_its_guarantee(steps, epsilon):
    rng = random.Random(1)
    for _ in range(40):
        low, high = rng.choice([(0, 6), (1, 100), (30, 70), (10**17, 10**18)])
        jobs = [rng.randint(low, high) for _ in range(rng.randint(0, 8))]
        check(steps, jobs, rng.randint(1, 4), epsilon)


def test_a_total_at_the_limit_of_64_bits_does_not_overflow():
    unit = (2**63 - 1) // 12
    jobs = [3 * unit + 7, 3 * unit, 2 * unit, 2 * unit, 2 * unit]
    assert sum(jobs) == 2**63 - 1
    for machines in (2, 3, 4):
        check(without_shortcuts, jobs, machines, 1e-30)


def test_a_level_may_take_several_steps(monkeypatch):
    monkeypatch.setattr(ptas, "_CELLS_PER_STEP", 3)
    check(without_shortcuts, [91, 83, 72, 64, 55, 47, 38, 31], 3, 0.001)


@pytest.mark.parametrize("epsilon", [0, -0.1, float("nan")])
def test_the_gap_must_be_positive(epsilon):
    with pytest.raises(InputError, match="positive gap"):
        next(ptas.ptas_steps(instance_of([1, 2], 2), epsilon))


def test_a_large_table_is_refused_with_a_gap_that_works():
    rng = random.Random(2)
    instance = instance_of([rng.randint(10**6, 10**7) for _ in range(60)], 20)
    with pytest.raises(InputError, match="4,194,304 cells") as refusal:
        list(ptas.ptas_steps(instance, 0.001))
    advised = float(str(refusal.value).split("none from a gap of ")[1].split(",")[0])
    *_, (plan, bound) = ptas.ptas_steps(instance, advised)
    assert plan.makespan <= (1 + advised) * bound


def test_a_time_limit_is_looked_at_between_the_quick_heuristics():
    jobs = [3, 3, 2, 2, 2]
    assert makespan.solve(jobs, 2, method="ptas", gap=0.01, time_limit=0).makespan == 7
    assert makespan.solve(jobs, 2, method="ptas", gap=0.01).makespan == 6


def test_a_tenth_works_on_every_instance_of_the_paper(shared):
    entries = shared_data.entries("frangioni")
    assert len(entries) == 780
    for entry in entries:
        *_, (plan, bound) = ptas.ptas_steps(instance_of(entry.durations(), entry.machines), 0.1)
        assert bound <= entry.optimum <= plan.makespan <= 1.1 * bound


def test_solve_takes_the_gap_as_epsilon():
    jobs = [97, 86, 71, 64, 58, 52, 45, 33, 31]
    plan = makespan.solve(jobs, 3, method="ptas", gap=0.001)
    assert plan.makespan == plan.lower_bound == brute_force.optimum(jobs, 3)
    with pytest.raises(InputError, match="positive gap"):
        makespan.solve(jobs, 3, method="ptas")


def test_a_time_limit_or_ctrl_c_leaves_a_plan(monkeypatch):
    rng = random.Random(8)
    jobs = [rng.randint(10**8, 10**9) for _ in range(22)]
    stopped = makespan.solve(jobs, 6, method="ptas", gap=1e-9, time_limit=0)

    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(ptas, "_fill", interrupted)
    with pytest.raises(makespan.Interrupted) as caught:
        makespan.solve(jobs, 6, method="ptas", gap=1e-9)
    for plan in (stopped, caught.value.schedule):
        assert max(brute_force.loads_of(jobs, plan.assignment, 6)) == plan.makespan
        assert not plan.optimal


def test_a_gap_of_a_tenth_is_no_more_than_a_tenth():
    unit = 10**17  # LPT takes 11 units and 2, and the optimum is 10 units
    jobs = [5 * unit, 5 * unit, 4 * unit - 2, 3 * unit + 1, 3 * unit + 1]
    plan = makespan.solve(jobs, 2, method="ptas", gap=0.1)
    assert 10 * plan.makespan <= 11 * brute_force.optimum(jobs, 2)
