"""The smallest inputs on which a claim of the solver is easy to get wrong."""

from decimal import Decimal

import pytest

import makespan

# With a number of 28 digits among them, Decimals are rounded to floats, and 0.1 + 0.2 passes 0.3.
TENTHS = [Decimal("0.1"), Decimal("0.2"), Decimal(2) / 7]


def test_rounding_does_not_take_an_exact_fit_for_infeasible():
    plan = makespan.solve([1, 1, 1], 2, resources={"memory": (TENTHS, Decimal("0.3"))})
    assert sorted(plan.parts) == [(0, 1), (2,)]


def test_rounding_does_not_put_moves_that_just_keep_the_budget_out_of_reach():
    rules = {"previous": [0, 0, 0], "move_costs": TENTHS, "max_moves": Decimal("0.3")}
    plan = makespan.solve([1, 1, 2], 2, **rules, eligible={2: [0]})
    assert (plan.makespan, plan.lower_bound, plan.moved) == (2, 2, (0, 1))


@pytest.mark.parametrize("budget", [0, 1, 2])
def test_a_huge_move_cost_does_not_make_the_others_free(budget):
    costs = [1e30, 1, 1, 1, 1, 1]
    plan = makespan.solve([1] * 6, 2, previous=[0] * 6, move_costs=costs, max_moves=budget)
    assert (plan.makespan, plan.moves, plan.optimal) == (6 - budget, budget, True)


def test_move_costs_that_would_count_as_free_are_refused():
    with pytest.raises(makespan.InputError, match="move_costs span too wide a range"):
        makespan.solve([1, 1, 1], 2, previous=[0, 0, 0], move_costs=[1e30, 1, 50])


@pytest.mark.parametrize("small", [0, 1.5])
def test_a_capacity_that_rounding_would_let_jobs_pass_is_refused(small):
    with pytest.raises(makespan.InputError, match="capacity of resource 'memory' is too small"):
        makespan.solve([1, 1, 1], 2, resources={"memory": ([1e30, 1, 1], [2e30, small])})


def test_a_machine_may_have_none_of_a_resource_that_is_rounded():
    plan = makespan.solve([1, 1, 1], 2, resources={"memory": ([1 / 3, 1 / 7, 0], [1, 0])})
    assert plan.parts == ((0, 1), (2,))


@pytest.mark.parametrize("costs", [[0.3], [0.15, 0.15]])
def test_setups_that_fill_the_deadline_still_fit_when_they_are_rounded_up(costs):
    # The first plan is a rounding late, and so many jobs make a tick coarser than a float's step.
    durations, setups = [0, 2 / 7, *[0.1, 0.2] * 500], [(cost, [0]) for cost in costs]
    packing = makespan.fewest_machines(durations, 0.3, setups=setups)
    assert packing.schedule.makespan == 0.3
    assert packing.schedule.parts[packing.schedule.assignment[0]] == (0,)


@pytest.mark.parametrize("speed", [1e30, 10**30, 1e-30, Decimal("1e-30")])
def test_the_ends_of_the_range_of_speeds_are_in_it(speed):
    expected = 3 / float(speed)
    assert makespan.solve([3], 1, speeds=[speed]).makespan == pytest.approx(expected, 1e-15, 0)


def test_finishing_times_that_underflow_are_refused():
    with pytest.raises(makespan.InputError, match="too small for a float"):
        makespan.solve([1e-295, 2e-295], 2, speeds=[1e29, 1e28])
