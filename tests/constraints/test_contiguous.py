"""`contiguous`: each machine takes a run of consecutive jobs."""

import re

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, solve
from oracles import basic_rules
from oracles.cases import constrained_instances


def counts(plan):
    return sorted(map(len, plan.parts), reverse=True)


def test_contiguous_prefers_no_empty_machine_and_then_a_large_least_load():
    for case in constrained_instances(600, contiguous=True, seed=32):
        durations, machines, options = case
        plans = basic_rules.feasible_plans(len(durations), machines, options)
        if len(plans):

            def ranks(plans, case=case):
                loads = basic_rules.loads(plans, *case)
                empty = [len(set(plan)) < case[1] for plan in plans.tolist()]
                return zip(loads.max(axis=1), empty, -loads.min(axis=1), strict=True)

            plan = solve(durations, machines, **options)
            assert next(ranks(plan.assignment[np.newaxis])) == min(ranks(plans)), case


def test_contiguous_leaves_no_machine_empty():
    assert counts(solve([1] * 5, 4, contiguous=True)) == [2, 1, 1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contiguous": "no"}, "contiguous must be True or False"),
        ({"contiguous": True, "pinned": {"a": 0}}, "contiguous cannot be combined with pinned"),
        ({"contiguous": True, "together": [["a", "c"]]}, "cannot be combined with together"),
        ({"method": "lpt", "contiguous": True}, "method 'lpt' cannot honour contiguous"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)
