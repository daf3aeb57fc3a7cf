import random
from fractions import Fraction

import pytest

import makespan
from makespan.theory import Certificate, guarantee, paper_program
from makespan.theory.paper_programs import closed_forms
from oracles import brute_force


def optimum(name, **parameters):
    return paper_program(name, **parameters).solve().value


@pytest.mark.parametrize(("m", "k"), [(4, 2), (5, 3), (10, 2), (10, 8), (100, 37)])
def test_proposition_4(m, k):
    expected = 1 / (Fraction(k + 1, k) - Fraction(1, k * (m - 1)))
    assert optimum("proposition-4", m=m, k=k) == optimum("proposition-4-dual", m=m, k=k) == expected


@pytest.mark.parametrize("name", ["proposition-12", "proposition-13"])
@pytest.mark.parametrize(("m", "ratio"), [(3, "15/13"), (4, "25/21"), (5, "11/9"), (50, "131/99")])
def test_propositions_12_and_13(name, m, ratio):
    assert optimum(name, m=m) == optimum(f"{name}-dual", m=m) == Fraction(ratio)


def test_proposition_11():
    assert {optimum("proposition-11", m=m) for m in (3, 4, 9)} == {Fraction(7, 6)}


def test_the_appendix():
    assert [str(1 / optimum("appendix-a", m=m)) for m in (2, 3, 4)] == ["9/8", "7/6", "19/16"]
    on_three = [str(1 / optimum("appendix-b", m=3, n=8, case=case)) for case in (1, 2, 3)]
    assert on_three == ["15/13", "7/6", "7/6"]
    on_four = {optimum("appendix-b", m=4, n=n, case=case) for n in (10, 11) for case in (1, 2)}
    assert on_four == {Fraction(9, 11)}


@pytest.mark.parametrize("m", [4, 5, 11])
def test_the_papers_two_closed_forms_make_a_certificate(m):
    """So the printed duals are the duals of the printed programs, constraint for constraint."""
    primal = closed_forms.propositions_12_and_13(m)
    for name, dual in (
        ("proposition-12", closed_forms.proposition_12_dual(m)),
        ("proposition-13", closed_forms.proposition_13_dual(m)),
    ):
        proof = Certificate(primal["y"], primal, list(dual.values()))
        assert paper_program(name, m=m).check(proof) == []
    for k in range(2, m - 1):
        primal, dual = closed_forms.proposition_4(m, k), closed_forms.proposition_4_dual(m, k)
        # The paper substitutes the seventh constraint away; its multiplier settles pn's column.
        seventh = -(k * dual["lambda2"] + dual["lambda5"] + dual["lambda6"])
        proof = Certificate(primal["opt"], primal, [*dual.values(), seventh])
        assert paper_program("proposition-4", m=m, k=k).check(proof) == []


@pytest.mark.parametrize("m", [2, 3, 10])
def test_lpt_is_not_within_grahams_ratio_of_the_mean_load(m):
    """The step of Proposition 9 that fails, whether or not a short job follows."""
    for jobs in ([100] * (m + 1), [100] * (m + 1) + [1]):
        found = makespan.solve(jobs, m, method="lpt").makespan
        assert found > guarantee("lpt", m) * sum(jobs) / m


def test_the_repair_of_proposition_9_is_within_the_theorems():
    assert optimum("later-jobs", m=2) == Fraction(13, 12)
    for m in range(2, 40):
        repaired = optimum("later-jobs", m=m)
        assert repaired == 1 + Fraction((m - 1) ** 2, 3 * m**2) < guarantee("lpt-rev", m)


def lpt_after(jobs, machines, first):
    """The makespan, the first job to end at it, and the jobs on its machine up to it."""
    parts = [list(first), *([] for _ in range(machines - 1))]
    ends = [(sum(jobs[j] for j in first), max(first, default=0), len(first))]
    for job in (j for j in range(len(jobs)) if j not in first):
        part = min(parts, key=lambda part: sum(jobs[j] for j in part))
        part.append(job)
        ends.append((sum(jobs[j] for j in part), job, len(part)))
    return max(ends, key=lambda end: end[0])


@pytest.mark.parametrize("m", [2, 3])
def test_real_instances_satisfy_the_constraints_of_the_repair(m):
    rng, lp, met = random.Random(7), paper_program("later-jobs", m=m), 0
    for _ in range(1500):
        jobs = sorted((rng.randint(1, 30) for _ in range(rng.randint(6, 3 * m + 1))), reverse=True)
        plain, j, k = lpt_after(jobs, m, ())
        for first in (range(j, j + 1), range(j - k + 1, j + 1)):
            other, later, _ = lpt_after(jobs, m, first)
            if later > j and plain > (best := brute_force.optimum(jobs, m)):
                point = {"y": min(plain, other), "work": sum(jobs[: j + 1]), "p": jobs[j]}
                point |= {"x": jobs[later], "start": other - jobs[later]}
                assert not lp.violations({key: Fraction(n, best) for key, n in point.items()})
                met += 1
    assert met > 20


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("proposition-4", {"m": 4, "k": 3}),
        ("proposition-12", {"m": 2}),
        ("proposition-12", {}),
        ("proposition-12", {"m": 10**9}),
        ("theorem-1", {"m": 3}),
    ],
)
def test_only_programs_in_their_range_exist(name, parameters):
    with pytest.raises(makespan.InputError):
        paper_program(name, **parameters)
