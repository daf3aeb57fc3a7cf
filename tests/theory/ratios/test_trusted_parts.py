"""What a proof takes on trust, held against real instances: cases, lemmas and inequalities."""

import ast
import itertools
import random
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import makespan
from makespan import _core
from makespan.theory import ratios
from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MAX_MACHINES, METHODS, case_of
from makespan.theory.ratios.verifier.decisions import next_decisions
from makespan.theory.ratios.verifier.fault import Fault
from makespan.theory.ratios.verifier.inequalities import Inequalities
from makespan.theory.ratios.verifier.steps import check_case
from oracles.brute_force import optimum


def instances(count, most_jobs=10):
    """Sorted, and of so few sizes that most have ties."""
    rng = random.Random(1)
    for _ in range(count):
        m, low = rng.randint(2, 4), rng.randint(1, 4)
        high = low + rng.choice([1, 2, 4, 8])
        jobs = [rng.randint(low, high) for _ in range(rng.randint(1, most_jobs))]
        yield sorted(jobs, reverse=True), m


def real_makespan(jobs, m, method):
    return makespan.solve(jobs, m, method=method).makespan


@pytest.mark.parametrize("method", METHODS)
def test_one_case_holds_and_gives_the_real_heuristics_plan(method):
    for jobs, m in instances(600):
        (case,) = (case for case in METHODS[method](len(jobs), m) if case.holds(jobs, m))
        best = min(case.runs, key=lambda run: run.place(jobs, m).makespan)
        plan = [
            machine
            for _, machine in sorted(zip(best.order, best.place(jobs, m).machines, strict=True))
        ]
        real = makespan.solve(jobs, m, method=method)
        assert (case.makespan(jobs, m), plan) == (real.makespan, real.assignment.tolist())
        assert real_makespan([*jobs, 0, 0, 0], m, method) == real.makespan


@pytest.mark.parametrize("method", METHODS)
def test_the_cases_give_the_real_makespan_on_as_many_machines_as_a_proof_allows(method):
    rng = random.Random(4)
    for m, _ in itertools.product(range(5, MAX_MACHINES + 1), range(20)):
        jobs = sorted((rng.randint(2, 7) for _ in range(rng.randint(m, 3 * m + 1))), reverse=True)
        assert case_of(method, jobs, m).makespan(jobs, m) == real_makespan(jobs, m, method)


@pytest.mark.parametrize("method", METHODS)
def test_no_two_cases_share_a_name(method):
    names = [case.name for n in range(1, 13) for case in METHODS[method](n, 2)]
    assert len(names) == len(set(names))


def without_short_jobs(jobs, m, ratio, best):
    return [job for job in jobs if job >= (ratio - 1) * m / (m - 1) * best]


@pytest.mark.parametrize("method", ["lpt", "lpt-rev"])
def test_lemma_1_short_jobs_change_no_makespan(method):
    rng, shortened = random.Random(2), 0
    for long_jobs, m in instances(1500, most_jobs=9):
        jobs = [40 * job for job in long_jobs] + [rng.randint(1, 12) for _ in range(2)]
        best = makespan.solve(jobs, m, method="exact").makespan
        ratio = Fraction(real_makespan(jobs, m, method), best)
        if ratio > 1:
            left = without_short_jobs(jobs, m, ratio, best)
            assert real_makespan(left, m, method) == ratio * best
            assert len(left) <= RatioClaim(method, m, None, ratio, reached=False).job_limit
            shortened += len(left) < len(jobs)
    assert shortened > 20


def test_lemma_2_slack_is_as_bad_on_its_two_longest_tuples():
    rng, tested = random.Random(3), 0
    for _ in range(400):
        m = rng.randint(5, 7)
        jobs = [rng.randint(580, 600) for _ in range(m - 3)] + [300] * 4 + [200] * 3
        jobs += [rng.randint(1, rng.choice([2, 8])) for _ in range(rng.randint(m - 3, 3 * m))]
        jobs.sort(reverse=True)
        reached = real_makespan(jobs, m, "slack")
        best = makespan.solve(jobs, m, method="exact").makespan
        if len(jobs) > 2 * m and Fraction(reached, best) > Fraction(4 * m - 1, 3 * m):
            assert real_makespan(jobs[: 2 * m], m, "slack") >= reached
            tested += 1
    assert tested > 20


def test_lemma_3_a_tuple_spreads_the_loads_no_further_than_its_slack():
    sizes = itertools.combinations_with_replacement(range(6, -1, -1), 3)
    for before, jobs in itertools.product(list(sizes), repeat=2):
        loads = list(before)
        for job in jobs:
            loads[loads.index(min(loads))] += job
        assert max(loads) - min(loads) <= max(before[0] - before[-1], jobs[0] - jobs[-1])


@pytest.mark.parametrize(
    ("method", "m", "ratio", "jobs"),
    [("slack", 2, "7/6", 9), ("slack", 3, "11/9", 9), ("lpt-rev", 2, "10/9", 10)],
)
def test_jobs_past_the_limit_are_refuted_without_the_lemmas_too(method, m, ratio, jobs):
    claim = RatioClaim(method, m, None, Fraction(ratio), True)
    assert claim.job_limit < jobs
    for n in range(claim.job_limit + 1, jobs + 1):
        for case in METHODS[method](n, m):
            target = claim.ratio.as_integer_ratio()
            search = _core.CaseSearch(m, target, True, False, case.runs, case.conditions)
            assert search.run(10**6) == _core.Outcome.EXHAUSTED
            assert check_case(claim, case, search.steps()) > 0


@pytest.mark.parametrize(
    ("claim", "limit"),
    [
        (("lpt-rev", 4, None, "7/6", True), 16),
        (("lpt-rev", 4, 11, "7/6", True), 11),
        (("lpt", 2, None, "7/6", True), 4),  # a worse instance has no job of a third
        (("lpt", 2, None, "7/6", False), 6),  # but one that is as bad may
        (("lpt", 2, None, "1", True), None),
        (("slack", 3, None, "11/9", True), 6),
        (("slack", 3, None, "11/9", False), None),
        (("slack", 3, None, "6/5", True), None),
        (("slack", 3, 9, "6/5", True), 9),
        (("slack", 5, None, "4/3", False), 10),
    ],
)
def test_job_limits(claim, limit):
    assert RatioClaim(*claim[:3], Fraction(claim[3]), claim[4]).job_limit == limit


def true_paths(case, jobs, m):
    paths = []
    for run in case.runs:
        machines, ends = run.place(jobs, m)
        paths.append([ends.index(max(ends)), *machines])
    parts = makespan.solve(jobs, m, method="exact").parts
    parts = sorted(map(sorted, parts), key=lambda part: (-len(part), part))
    machine_of = {job: i for i, part in enumerate(parts) for job in part}
    return [*paths, [*map(len, parts), *(machine_of[job] for job in range(len(jobs)))]]


@cache
def every_name(n, m):
    numbers = [(), *((a,) for a in range(n + 6))]
    numbers += itertools.product(range(n + m + 1), range(max(2**m, n) + 1))
    numbers += itertools.product(range(4), range(n + 1), range(2**m + 1))
    arity = {"dtr": 0, "gklsuz": 1, "ef": 2, "cp": 3}
    return [
        letter + ".".join(map(str, some))
        for letters, size in arity.items()
        for letter, some in itertools.product(letters, numbers)
        if len(some) == size
    ]


@pytest.mark.parametrize("method", METHODS)
def test_a_counterexample_is_never_left_out_and_breaks_no_inequality(method):
    """Each instance is made a counterexample, to a claim just below its ratio or to one at it."""
    letters, tested = set(), 0
    for jobs, m in instances(4000, most_jobs=9):
        reached = real_makespan(jobs, m, method)
        best = makespan.solve(jobs, m, method="exact").makespan
        if reached == best:
            continue
        if (tested := tested + 1) > 40:
            break
        ratio, below = Fraction(reached, best), tested % 2 == 0
        claim = RatioClaim(method, m, None, ratio - Fraction(below, 10**6), below)
        if claim.has_no_short_jobs:
            jobs = without_short_jobs(jobs, m, ratio, best)
        case, best = case_of(method, jobs, m), optimum(jobs, m)
        system, paths = Inequalities(claim, case), true_paths(case, jobs, m)
        for which, path in enumerate(paths):
            for depth, decision in enumerate(path):
                assert decision in next_decisions(case, m, which, path[:depth])
        # With values in place of the variables, a form is its own value.
        system.jobs, system.optimum, system.threshold = jobs, best, claim.ratio * best
        system.makespans = [run.place(jobs, m).makespan for run in case.runs]
        for name in every_name(len(jobs), m):
            try:
                which, depth, build = system.find(name)
                if depth <= len(paths[which]):
                    value, strict = build(paths[which][:depth])
                    assert value > 0 if strict else value >= 0, (jobs, m, name)
                    letters.add(name[0])
            except Fault:
                pass
    assert tested > 40
    assert letters == set("cefklprstuz" + ("g" if method == "slack" else "d"))


def test_the_verifier_uses_nothing_of_the_prover_and_no_solver():
    folder = Path(ratios.__file__).parent
    trusted = [folder / "methods.py", folder / "job_limit.py", *folder.glob("verifier/*.py")]
    imported = {
        node.module if isinstance(node, ast.ImportFrom) else node.names[0].name
        for path in trusted
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    ours = {name.removeprefix("makespan.") for name in imported if "verifier" not in name}
    standard = {name for name in ours if name.split(".")[0] in sys.stdlib_module_names}
    assert ours - standard == {"theory.ratios.methods", "theory.ratios.job_limit", "model.errors"}
