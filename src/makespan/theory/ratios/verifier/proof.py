"""Checks a whole proof: that the ratio is reached or approached, and that every case is refuted.

The file brings no case and no inequality of its own. They are made afresh from the method's
description, and the file must have a refutation for each.
"""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from makespan.model.errors import shown
from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MAX_JOBS, MAX_MACHINES, METHODS, MethodCase, case_of
from makespan.theory.ratios.verifier.inequalities import Fault, require
from makespan.theory.ratios.verifier.steps import check_case

# How every proof begins.
FORMAT = {"proves": "tight-ratio", "format_version": 1}
MAX_NUMBER = 10**18
_RATIO = re.compile(r"[1-9][0-9]{0,8}(/[1-9][0-9]{0,8})?")
# SLACK has a case for each order of its tuples, and an instance's is found by trying them in turn.
_MAX_TUPLES = 8


class Theorem(NamedTuple):
    """What a proof has established, and its size.

    Attributes:
        claim: It holds, and does so of no lower ratio.
        jobs: Durations that reach the ratio, unless there is `growth`.
        growth: None, or durations of which `jobs` plus ever larger multiples approach the ratio.
        cases: How many cases were refuted.
        certificates: How many linear programs that took.
    """

    claim: RatioClaim
    jobs: list[int]
    growth: list[int] | None
    cases: int
    certificates: int


def verify_instance(proof: Mapping[str, Any]) -> RatioClaim:
    """Raises a `Fault` unless the proof's instance reaches or approaches its ratio."""
    claim = _claim(proof)
    jobs = _numbers(proof, "jobs", 1, MAX_NUMBER)
    growth = None if claim.reached else _numbers(proof, "growth", 0, MAX_NUMBER)
    plan = _numbers(proof, "optimal_plan", 0, claim.machines - 1)
    _check_instance(claim, jobs, growth, plan)
    return claim


def verify(
    proof: Mapping[str, Any], on_case: Callable[[MethodCase, int], object] | None = None
) -> Theorem:
    """Raises a `Fault` unless all is right. `on_case` is told each case done, and how many are."""
    claim = verify_instance(proof)
    refutations, limit = proof.get("cases"), claim.job_limit
    if not isinstance(refutations, dict):
        raise Fault("'cases' is missing, or of the wrong type")
    if limit is None or limit > MAX_JOBS:
        raise Fault(
            f"a counterexample could have more than the {MAX_JOBS} jobs that a proof covers"
        )
    cases = certificates = 0
    for n in range(1, limit + 1):
        for case in METHODS[claim.method](n, claim.machines):
            steps = refutations.get(case.name)
            if not isinstance(steps, list):
                raise Fault(f"the case {case.name} is missing")
            try:
                certificates += check_case(claim, case, steps)
            except Fault as fault:
                raise Fault(f"in the case {case.name}, {fault}") from None
            cases += 1
            if on_case:
                on_case(case, cases)
    require(cases == len(refutations), "it has cases that do not belong to its claim")
    return Theorem(claim, proof["jobs"], proof.get("growth"), cases, certificates)


def _claim(proof: Mapping[str, Any]) -> RatioClaim:
    method, machines, ratio = proof.get("method"), proof.get("machines"), proof.get("ratio")
    if not isinstance(method, str) or method not in METHODS:
        raise Fault(f"the method is not one of {', '.join(METHODS)}: {shown(method)}")
    if type(machines) is not int or not 2 <= machines <= MAX_MACHINES:
        raise Fault(f"'machines' is not from 2 to {MAX_MACHINES}: {shown(machines)}")
    if not isinstance(ratio, str) or not _RATIO.fullmatch(ratio):
        raise Fault(f'the ratio is not a fraction in quotes, such as "7/6": {shown(ratio)}')
    max_jobs, reached = proof.get("max_jobs", 0), proof.get("growth") is None
    is_count = type(max_jobs) is int and 1 <= max_jobs <= MAX_NUMBER
    require(max_jobs is None or is_count, "'max_jobs' is neither null nor a number of jobs")
    require(reached or Fraction(ratio) > 1, "a ratio of 1 or less cannot be only approached")
    return RatioClaim(method, machines, max_jobs, Fraction(ratio), reached)


def _numbers(proof: Mapping[str, Any], key: str, least: int, most: int) -> list[int]:
    numbers = proof.get(key)
    if not isinstance(numbers, list) or not 1 <= len(numbers) <= MAX_JOBS:
        raise Fault(f"{key!r} is not a list of 1 to {MAX_JOBS} numbers")
    in_range = all(type(number) is int and least <= number <= most for number in numbers)
    require(in_range, f"{key!r} has more than whole numbers from {least} to {most:,}")
    return numbers


def _check_instance(
    claim: RatioClaim, jobs: list[int], growth: list[int] | None, plan: list[int]
) -> None:
    """The makespan over that of `plan` is the ratio. With the cases refuted, `plan` is optimal.

    With `growth`, take the durations jobs + s * growth for an s above twice the total of `jobs`.
    The method only compares sums of distinct jobs, so `growth` then decides every comparison but
    its own ties, which `jobs` decides. The method does the same for every larger s, and the
    makespan is s times a constant plus less than s. The ratio tends to that of the constants.
    """
    m, n = claim.machines, len(jobs)
    leading = jobs if growth is None else growth
    require(len(leading) == len(plan) == n, "the instance's lists differ in length")
    require(n <= (claim.max_jobs or n), "the instance has more than 'max_jobs' jobs")
    require(claim.method != "slack" or n <= _MAX_TUPLES * m, "the instance has too many tuples")
    s = 1 if growth is None else 2 * sum(jobs) + 1
    durations = jobs if growth is None else [a + s * b for a, b in zip(jobs, growth, strict=True)]
    require(durations == sorted(durations, reverse=True), "the jobs are not sorted, longest first")
    makespan = case_of(claim.method, durations, m).makespan(durations, m) // s
    optimum = max(sum(leading[j] for j in range(n) if plan[j] == i) for i in range(m))
    is_ratio = optimum > 0 and Fraction(makespan, optimum) == claim.ratio
    require(is_ratio, f"the instance gives {makespan} against {optimum}, and not {claim.ratio}")
