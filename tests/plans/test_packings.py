"""A packing as a plan: its deadline, and its bound on the machines."""

from decimal import Decimal

import pytest

import makespan

LONG = Decimal(2**55)  # a float cannot tell this from the next integer


@pytest.mark.parametrize("rule", [{"together": [[0, 1]]}, {"setups": [(1, [0])]}], ids=str)
def test_work_that_is_late_by_less_than_a_float_shows_is_infeasible(rule):
    with pytest.raises(makespan.InfeasibleError, match="cannot meet the deadline"):
        makespan.fewest_machines([LONG, Decimal(1)], LONG, **rule)
