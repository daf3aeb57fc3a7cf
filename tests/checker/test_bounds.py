"""The checker's own verdicts on bounds, with no help from the solver, against brute force."""

import random
from fractions import Fraction

import numpy as np
import pytest

from makespan.checker import fixed_point
from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.building import instance_of as build
from oracles.basic_rules import feasible_plans, loads, optimum


def random_case(generator):
    jobs, machines = generator.randint(1, 7), generator.randint(1, 4)
    top, factor = generator.choice([3, 30]), generator.choice([1, 1, 6])
    options = {
        "max_jobs": generator.randint(2, 5),
        "equal_counts": True,
        "contiguous": True,
        "initial_loads": [generator.randint(0, top) for _ in range(machines)],
        "pinned": {generator.randrange(jobs): generator.randrange(machines) for _ in range(2)},
        "together": [generator.sample(range(jobs), min(jobs, generator.randint(2, 3)))],
    }
    options = {key: value for key, value in options.items() if generator.random() < 0.3}
    return [factor * generator.randint(0, top) for _ in range(jobs)], machines, options


def instance_of(durations, machines, options, deadline=None):
    return build(np.array(durations), machines, options | {"deadline": deadline}, str)


def is_decided(options):
    """Only the solver finds contiguous runs that have a least count."""
    return not {"contiguous", "equal_counts"} <= options.keys()


@pytest.mark.parametrize("dtype", [np.int64, object])
def test_a_bound_on_the_makespan_is_confirmed_exactly_when_it_is_true(dtype, monkeypatch):
    if dtype is object:
        monkeypatch.setattr(fixed_point, "INT64_BITS", 0)
    generator = random.Random(1)
    for _ in range(600):
        durations, machines, options = case = random_case(generator)
        if (best := optimum(*case)) is None:
            continue
        instance = instance_of(*case)
        assert instance.durations.dtype == dtype
        true, false = (judge_makespan_bound(instance, Fraction(best + k), []) for k in (0, 1))
        assert (true.counterexample, false.confirmed) == (None, False), case
        if is_decided(options):
            assert true.confirmed, case
            found = false.counterexample.assignment
            assert found.tolist() in feasible_plans(len(durations), machines, options).tolist()
            assert loads(found[np.newaxis], *case).max() == best


def test_a_bound_on_machines_is_confirmed_only_when_it_is_true():
    generator, confirmed = random.Random(2), 0
    for _ in range(400):
        durations, machines, options = random_case(generator)
        options.pop("initial_loads", None)
        if (deadline := optimum(durations, machines, options)) is None:
            continue
        first = max(options.get("pinned", {}).values(), default=0) + 1
        optima = {count: optimum(durations, count, options) for count in range(first, machines + 1)}
        least = min(m for m, best in optima.items() if best is not None and best <= deadline)
        instance = instance_of(durations, machines, options, int(deadline))
        for bound in range(1, machines + 1):
            verdict = judge_machine_bound(instance, bound, [])
            assert verdict.counterexample is None if bound <= least else not verdict.confirmed
            confirmed += verdict.confirmed and bound > 1
    assert confirmed > 100
