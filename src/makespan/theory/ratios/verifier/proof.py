"""Checks a whole proof: that its ratio is reached or approached, and that no instance is worse.

Suppose that an instance were worse. By `job_limit` there would be one with at most a few jobs, and
by `methods` it would fall into one of the method's cases for that many jobs. So it is enough to
refute each of those cases.

The file brings no case and no inequality of its own. They are made afresh from the method's
description, and the file must have a refutation for each case.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MAX_JOBS, MethodCase, cases_up_to
from makespan.theory.ratios.verifier.fault import Fault, require
from makespan.theory.ratios.verifier.header import read_claim, read_instance
from makespan.theory.ratios.verifier.instance import check_instance
from makespan.theory.ratios.verifier.steps import check_case


class Theorem(NamedTuple):
    """What a proof has established, and its size.

    Attributes:
        claim: It holds, and would not hold with any lower ratio.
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


class VerifierProgress(NamedTuple):
    """The case that has just been accepted, how many have been, and how many the proof holds."""

    case: MethodCase
    verified: int
    total: int


def verify(
    proof: Mapping[str, object], progress: Callable[[VerifierProgress], object] | None = None
) -> Theorem:
    """What the proof establishes. Raises a `Fault` unless every part of it is right."""
    claim = read_claim(proof)
    instance = read_instance(proof, claim)
    check_instance(claim, instance)

    refutations = proof.get("cases")
    if not isinstance(refutations, dict):
        raise Fault("'cases' is missing, or of the wrong type")
    job_limit = claim.job_limit
    if job_limit is None or job_limit > MAX_JOBS:
        raise Fault(
            f"a counterexample could have more than the {MAX_JOBS} jobs that a proof covers"
        )

    verified = 0
    certificates = 0
    for case in cases_up_to(claim.method, job_limit, claim.machines):
        certificates += _check_refutation(claim, case, refutations.get(case.name))
        verified += 1
        if progress is not None:
            progress(VerifierProgress(case, verified, len(refutations)))
    require(verified == len(refutations), "it has cases that do not belong to its claim")
    return Theorem(claim, instance.jobs, instance.growth, verified, certificates)


def _check_refutation(claim: RatioClaim, case: MethodCase, steps: object) -> int:
    """Run `check_case` on steps that may be missing, and name the case in any fault."""
    if not isinstance(steps, list):
        raise Fault(f"the case {case.name} is missing")
    try:
        return check_case(claim, case, steps)
    except Fault as fault:
        raise Fault(f"in the case {case.name}, {fault}") from None
