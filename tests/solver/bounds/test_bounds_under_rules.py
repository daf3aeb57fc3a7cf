"""Each bound with no help from the others, under mixtures of rules, against every plan."""

import pytest

from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.moves import least_moves
from makespan.solver.bounds.root import FIRST_BOUNDS, LATER_BOUNDS, improved_bound
from makespan.solver.bounds.simple import simple_bound
from solver.presolved_cases import cases, feasible_cases


@pytest.mark.parametrize("bound", FIRST_BOUNDS + LATER_BOUNDS[:-1], ids=lambda b: b.uses[0])
@pytest.mark.long
def test_bound_is_true_and_sometimes_helps(bound):
    helped = 0
    for presolved, case, optimum, _ in feasible_cases():
        simple = simple_bound(presolved.data)
        improved = improved_bound(presolved.data, simple, [bound])
        assert improved <= optimum, case
        helped += improved > simple
    assert helped > 0


def test_a_contradiction_leaves_no_plan():
    refuted = [possible for presolved, _, possible in cases() if contradiction(presolved.data)]
    assert len(refuted) > 20
    assert not any(refuted)


def test_no_plan_within_a_capacity_has_fewer_moves_than_the_bound():
    positive = 0
    for presolved, case, _, possible in feasible_cases():
        if presolved.data.moves is not None:
            for latest, moves, _ in possible[:20]:
                bound = least_moves(presolved.data, int(latest))
                assert bound <= moves, case
                positive += bound > 0
    assert positive > 100
