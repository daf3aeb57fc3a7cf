"""Each published heuristic gives exactly its reference's plan, and keeps its guarantee."""

import random
from fractions import Fraction

import numpy as np
import pytest

from makespan import _core, lower_bound, solve
from makespan.model.problem_data import ProblemData
from makespan.solver.heuristics.multifit import multifit
from oracles.brute_force import loads_of, optimum
from oracles.published_heuristics import REFERENCES, assignment_of

LARGEST = 2**63 - 1
FAST = [method for method in REFERENCES if method != "listfit"]

SHAPES = {
    "ties and zeros": lambda draw, n: draw.randint(0, 3),
    "uniform": lambda draw, n: draw.randint(1, 1000),
    "narrow": lambda draw, n: draw.randint(900, 1000),
    "skewed": lambda draw, n: int(2 ** draw.uniform(0, 40)),
    "wide": lambda draw, n: draw.randint(0, LARGEST // n),
    "nearly the largest total": lambda draw, n: LARGEST // n - draw.randint(0, 50),
    "wide with close neighbours": lambda draw, n: (
        draw.choice((0, LARGEST // n - 9)) + draw.randint(0, 9)
    ),
}


def jobs_of(shape, draw, n):
    return [SHAPES[shape](draw, n) for _ in range(n)]


def assert_as_reference(durations, machines, method):
    plan = solve(durations, machines, method=method)
    expected = assignment_of(REFERENCES[method](durations, machines))
    assert plan.assignment.tolist() == expected, (durations, machines)
    assert plan.loads.tolist() == loads_of(durations, expected, machines)
    assert plan.makespan == max(plan.loads.tolist())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", REFERENCES)
def test_small_cases_match_the_reference(method, shape):
    draw = random.Random(shape)
    cases, most = (25, 10) if method == "listfit" else (100, 30)
    for _ in range(cases):
        durations = jobs_of(shape, draw, draw.randint(0, most))
        assert_as_reference(durations, draw.randint(1, 7), method)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", FAST)
def test_larger_cases_match_the_reference(method, shape):
    draw = random.Random(shape)
    for n, machines in (600, 2), (500, 17), (400, 64), (260, 129), (100, 150):
        assert_as_reference(jobs_of(shape, draw, n), machines, method)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", ["list", "lpt", "lpt-rev", "slack"])
def test_many_machines_match_the_reference(method, shape):
    """Only here does list scheduling sort whole rounds of machines in several passes."""
    draw = random.Random(shape)
    for n, machines in (4000, 65), (5000, 256), (6000, 1025), (9000, 4097):
        assert_as_reference(jobs_of(shape, draw, n), machines, method)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("machines", [1, 3, 16, 70, 300])
def test_the_kernel_starts_from_any_loads(machines, shape):
    draw = random.Random(machines)
    values = jobs_of(shape, draw, 9 * machines)
    start, durations = values[:machines], sorted(values[machines:], reverse=True)
    loads, machine_of = np.array(start), np.empty(len(durations), np.int32)
    latest, critical = _core.list_schedule(np.array(durations), loads, machine_of)
    ends = []
    for duration, machine in zip(durations, machine_of, strict=True):
        assert machine == start.index(min(start))
        start[machine] += duration
        ends.append(start[machine])
    assert (loads.tolist(), latest, critical) == (start, max(ends), ends.index(max(ends)))


@pytest.mark.parametrize("method", REFERENCES)
@pytest.mark.parametrize("machines", [1, 2, 3, 5])
def test_the_largest_total(method, machines):
    for durations in (
        [LARGEST],
        [0, LARGEST, 0],
        [1, LARGEST - 2, 1],
        [2**62 - 1, 2**62],
        [2**61, 2**61 - 1, 2**61, 2**61],
        [LARGEST // 7] * 7,
    ):
        assert_as_reference(durations, machines, method)
        assert lower_bound(durations, machines) == optimum(durations, machines)


def test_the_sort_tells_apart_durations_that_differ_only_in_their_last_bits():
    draw = random.Random(0)
    durations = [2**62] + [draw.randint(0, 2000) for _ in range(3000)]
    assert_as_reference(durations, 40, "lpt")


def guarantees(m):
    graham = Fraction(4, 3) - Fraction(1, 3 * m)
    revised = Fraction(4, 3) - Fraction(1, 3 * (m - 1)) if m > 2 else Fraction(9, 8)
    return {
        **dict.fromkeys(["list", "slack"], 2 - Fraction(1, m)),
        **dict.fromkeys(["lpt", "combine", "ldm"], graham),
        **dict.fromkeys(["multifit", "listfit"], Fraction(13, 11)),
        "lpt-rev": revised,
    }


@pytest.mark.parametrize("m", [2, 3, 4])
def test_guarantees_and_bounds_hold_against_brute_force(m):
    draw = random.Random(m)
    for _ in range(200):
        low, high = draw.choice([(0, 5), (m, 2 * m), (1, 30), (20, 60), (2**58, 2**59)])
        durations = [draw.randint(low, high) for _ in range(draw.randint(1, 2 * m + 2))]
        best = optimum(durations, m)
        found = {}
        for method, ratio in guarantees(m).items():
            plan = solve(durations, m, method=method)
            assert plan.lower_bound <= best <= plan.makespan <= ratio * best, (durations, method)
            assert plan.optimal == (plan.makespan == plan.lower_bound)
            found[method] = plan.makespan
        assert max(found["lpt-rev"], found["combine"]) <= found["lpt"]
        assert found["listfit"] <= found["multifit"]


@pytest.mark.parametrize("m", [2, 3, 4, 5, 10, 100])
def test_grahams_family(m):
    durations = [*range(m, 2 * m), *range(m, 2 * m), m]
    plan = solve(durations, m, method="lpt")
    assert (plan.makespan, plan.lower_bound, plan.optimal) == (4 * m - 1, 3 * m, False)
    assert solve(durations, m, method="multifit").makespan == 3 * m


@pytest.mark.parametrize("m", [3, 4, 5, 10, 100])
def test_the_family_in_the_papers_conclusion(m):
    durations = [2 * m - (j + 1) // 2 for j in range(1, 2 * m - 1)] + [m] * 4
    plan = solve(durations, m, method="lpt-rev")
    assert (plan.makespan, plan.lower_bound) == (4 * m - 1, 3 * m + 1)
    assert m > 5 or optimum(durations, m) == 3 * m + 1


def test_multifit_gives_up_only_where_it_cannot_win():
    rng, gave_up = np.random.default_rng(0), 0
    for _ in range(300):
        instance = ProblemData(
            rng.integers(1, 1000, rng.integers(5, 40)), int(rng.integers(2, 8))
        ).sorted()
        full = multifit(instance).makespan
        assert multifit(instance, to_beat=full + 1).makespan == full
        gave_up += multifit(instance, to_beat=full - 20).makespan > full
    assert gave_up > 50
