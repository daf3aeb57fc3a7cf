import random
from fractions import Fraction
from itertools import combinations_with_replacement

import pytest

import makespan
from makespan.api import METHODS
from makespan.theory import guarantee, lpt_guarantees
from oracles import brute_force


def ratio(jobs, machines, method):
    found = makespan.solve(jobs, machines, method=method).makespan
    return Fraction(found, brute_force.optimum(jobs, machines))


def lpt_counts(jobs, machines):
    """Jobs up to the critical one: in all, on its machine, and the most on another."""
    parts, snapshots = [[] for _ in range(machines)], []
    for placed, job in enumerate(sorted(jobs, reverse=True), 1):
        part = min(parts, key=sum)
        part.append(job)
        others = max((len(other) for other in parts if other is not part), default=0)
        snapshots.append((sum(part), (placed, len(part), others)))
    return max(snapshots, key=lambda snapshot: snapshot[0])[1]


@pytest.mark.parametrize(
    ("method", "machines", "expected"),
    [
        ("list", 4, "7/4"),
        ("lpt", 4, "5/4"),
        ("lpt-rev", 4, "11/9"),
        ("lpt-rev", 2, "9/8"),
        ("auto", 3, "7/6"),
        ("multifit", 20, "13/11"),
        ("exact", 4, "1"),
        ("slack", 1, "1"),
    ],
)
def test_published_ratios(method, machines, expected):
    assert guarantee(method, machines) == Fraction(expected)


def test_the_gap_loosens_only_the_methods_that_stop_at_it():
    assert guarantee("ptas", 4) is None
    assert guarantee("ptas", 4, gap=0.1) == guarantee("exact", 4, gap=0.1) == Fraction(11, 10)
    assert guarantee("auto", 4, gap=0.5) == Fraction(3, 2)
    assert guarantee("lpt", 4, gap=0.5) == Fraction(5, 4)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_its_guarantee(method):
    rng = random.Random(3)
    for _ in range(60):
        m = rng.randint(1, 4)
        jobs = [rng.randint(m, 2 * m + 1) for _ in range(rng.randint(2 * m, 2 * m + 2))]
        gap = 0.1 if method == "ptas" else 0
        found = makespan.solve(jobs, m, method=method, gap=gap).makespan
        assert found <= (guarantee(method, m, gap=gap) or 2) * brute_force.optimum(jobs, m)


@pytest.mark.parametrize("arguments", [("best", 2), (None, 2), ("lpt", 0), ("lpt", "2")])
def test_bad_arguments(arguments):
    with pytest.raises(makespan.InputError):
        guarantee(*arguments)


@pytest.mark.parametrize(
    ("machines", "durations", "most_jobs"),
    [(1, (1, 2), 4), (2, range(1, 7), 7), (3, range(1, 6), 9), (4, (3, 4, 5, 6, 7), 9)],
)
def test_each_a_posteriori_guarantee_holds(machines, durations, most_jobs):
    for n in range(1, most_jobs + 1):
        for jobs in combinations_with_replacement(durations, n):
            found, true = lpt_guarantees(jobs, machines), ratio(jobs, machines, "lpt")
            assert found[:3] == lpt_counts(jobs, machines)
            assert true <= found.by_jobs
            assert true <= found.by_critical_machine
            assert true <= (found.by_another_machine or 1)
            assert true <= found.ratio <= guarantee("lpt", machines)


def test_three_jobs_on_another_machine_beat_grahams_bound_from_five_machines():
    applied = 0
    for jobs in combinations_with_replacement((3, 4, 5, 7), 12):
        found = lpt_guarantees(jobs, 5)
        if found.on_another_machine == 3:
            applied += 1
            assert ratio(jobs, 5, "lpt") <= found.by_another_machine == Fraction(5, 4)
    assert applied > 100


@pytest.mark.parametrize(
    ("jobs", "machines", "field", "expected"),
    [
        ([3, 3, 2, 2, 2], 2, "by_critical_machine", "7/6"),
        ([3, 3, 2, 2, 2, 2, 2, 2], 3, "by_jobs", "7/6"),
        ([6, 3, 3, 2, 2, 2], 3, "by_jobs", "7/6"),
        ([3, 3, 2, 2, 2, 2, 2], 2, "by_critical_machine", "9/8"),
    ],
)
def test_guarantees_that_are_reached(jobs, machines, field, expected):
    assert getattr(lpt_guarantees(jobs, machines), field) == Fraction(expected)
    assert ratio(jobs, machines, "lpt") == Fraction(expected)


def test_jobs_after_the_critical_one_do_not_count():
    jobs = [50, 50, 40, 40, 30, 30, 30, 1]
    found = lpt_guarantees(jobs, 3)
    assert found.jobs == 7
    assert Fraction(7, 6) < ratio(jobs, 3, "lpt") == Fraction(110, 91) < found.by_jobs


@pytest.mark.parametrize("jobs", [[], [0, 0, 0], {"a": 2.5, "b": 1.0, "c": 0}])
def test_trivial_plans_are_optimal(jobs):
    assert lpt_guarantees(jobs, 2).ratio == 1


def test_lpt_rev_is_optimal_on_five_jobs_and_two_machines():
    rng = random.Random(4)
    wide = ([rng.randint(1, 1000) for _ in range(5)] for _ in range(1000))
    for jobs in (*combinations_with_replacement(range(1, 12), 5), *wide):
        assert ratio(jobs, 2, "lpt-rev") == 1


@pytest.mark.parametrize("m", range(6, 21, 2))
def test_an_instance_exceeds_the_constant_of_proposition_9(m):
    t, unit = m // 2, 1000
    jobs = [unit * p for p in range(2 * t - 1, t - 1, -1) for _ in range(4)]
    jobs += [unit * t, unit * t - 1]

    def ends(first):
        """When each job ends, if the jobs `first` share a machine and LPT places the others."""
        loads, end = [0] * m, {}
        for j in (*first, *(j for j in range(len(jobs)) if j not in first)):
            machine = 0 if j in first else loads.index(min(loads))
            end[j] = loads[machine] = loads[machine] + jobs[j]
        return end

    def critical(end):
        return [j for j in end if end[j] == max(end.values())]

    # Whatever the tie rules, the last job follows LPT's critical job and is critical in LPT'.
    runs = [ends(()), ends([2 * m]), ends(range(2 * m - 2, 2 * m + 1))]
    assert [critical(end) for end in runs[:2]] == [[2 * m], [2 * m + 1]]
    found = min(max(end.values()) for end in runs)
    assert found == makespan.solve(jobs, m, method="lpt-rev").makespan

    pairs = [jobs[j] + jobs[2 * m - 5 - j] for j in range(m - 2)]
    optimum = max(*pairs, sum(jobs[-6:-3]), sum(jobs[-3:]))
    assert m * (optimum - 1) < sum(jobs)
    claimed = Fraction(4, 3) - Fraction(7 * m - 4, 3 * (3 * m * m + m - 1))
    assert claimed < Fraction(found, optimum) <= 1 + Fraction((m - 1) ** 2, 3 * m * m)
