"""`effort` scales the counted work of a call, and `gap` ends `fewest_machines` early."""

import math
import random

import pytest

import makespan
from makespan.solver.search.budget import Budget


def wide_durations(jobs, seed=0):
    generator = random.Random(seed)
    return [generator.randrange(10**11, 10**12) for _ in range(jobs)]


@pytest.fixture
def work_of(monkeypatch):
    """Calls a function, and returns the most work that one of its budgets has counted."""
    budgets = []
    create = Budget.__init__

    def create_and_note(budget, *arguments):
        create(budget, *arguments)
        budgets.append(budget)

    monkeypatch.setattr(Budget, "__init__", create_and_note)

    def call(function, *arguments, **options):
        budgets.clear()
        function(*arguments, **options)
        return max((budget.spent for budget in budgets), default=0)

    return call


def test_the_work_of_solve_grows_with_the_effort(work_of):
    durations = wide_durations(90)
    none, some, more = (work_of(makespan.solve, durations, 30, effort=e) for e in (0, 0.05, 0.5))
    assert 5 * none < some < more / 3


def test_the_work_of_a_packing_grows_with_the_effort_and_ends_at_the_gap(work_of):
    durations = wide_durations(90)
    deadline = sum(durations) // 30 + 1

    def work(**options):
        return work_of(makespan.fewest_machines, durations, deadline, **options)

    assert 5 * work(effort=0) < work(effort=0.1)
    assert work(gap=0.2) == 0
    packing = makespan.fewest_machines(durations, deadline, gap=0.2)
    assert packing.lower_bound < packing.machines <= 1.2 * packing.lower_bound


@pytest.mark.parametrize("effort", [0, 0.01, 0.1])
def test_each_effort_gives_one_plan(effort):
    durations = wide_durations(60)
    first, second = (makespan.solve(durations, 20, effort=effort) for _ in range(2))
    assert first.assignment.tolist() == second.assignment.tolist()


@pytest.mark.parametrize("seed", range(5))
def test_no_effort_still_finds_a_plan_under_a_tight_resource(seed):
    generator = random.Random(seed)
    uses = []
    for _ in range(8):
        first, second = generator.randint(250, 400), generator.randint(250, 350)
        uses += [first, second, 1000 - first - second]
    plan = makespan.solve(wide_durations(24, seed), 8, resources={"memory": (uses, 1000)}, effort=0)
    assert [sum(uses[job] for job in part) for part in plan.parts] == [1000] * 8


def test_exact_proves_its_plan_at_any_effort():
    assert makespan.solve(wide_durations(14), 4, method="exact", effort=0).optimal


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "1", None, True])
def test_a_bad_effort_or_gap_is_refused(value):
    with pytest.raises(makespan.InputError, match="effort must be"):
        makespan.solve([1, 2], 2, effort=value)
    with pytest.raises(makespan.InputError, match="effort must be"):
        makespan.fewest_machines([1, 2], 2, effort=value, time_limit=1)
    with pytest.raises(makespan.InputError, match="gap must be"):
        makespan.fewest_machines([1, 2], 2, gap=value)
