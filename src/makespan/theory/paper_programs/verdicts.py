"""Decides whether a certificate proves a claim, with no solver.

The program is built afresh from the claim, and `lp.checker` decides whether the certificate's value
is its optimum. What remains is to compare that value with the claimed ratio, and to try the paper's
own solution.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from makespan.theory.lp.checker import Certificate
from makespan.theory.lp.program import LinearProgram
from makespan.theory.paper_programs.claims import ProgramClaim, claims


class ProgramVerdict(NamedTuple):
    """The outcome for one certificate.

    Attributes:
        title: How a report refers to it.
        claim: What it is for. None if it could not be read.
        ratio: The ratio that its value gives. None if it could not be read.
        faults: If there are none, the claim is proven.
    """

    title: str
    claim: ProgramClaim | None
    ratio: Fraction | None
    faults: list[str]


def judge(claim: ProgramClaim, certificate: Certificate) -> ProgramVerdict:
    """Find all that stands between the certificate and the claim."""
    lp = claim.program()
    ratio = claim.ratio_of(certificate.value)
    faults = lp.check(certificate)
    is_optimum = not faults
    if is_optimum:
        if ratio != claim.ratio:
            faults.append(f"the ratio is {ratio}, not the {claim.ratio} that is claimed")
        for fault in _closed_form_faults(claim, lp, certificate):
            faults.append(f"in the paper's closed form, {fault}")
    return ProgramVerdict(str(claim), claim, ratio, faults)


def _closed_form_faults(
    claim: ProgramClaim, lp: LinearProgram, certificate: Certificate
) -> list[str]:
    """The paper's solution is optimal if it can take the place of a sound certificate's own."""
    if claim.closed_form is None:
        return []
    point = claim.closed_form(**claim.parameters)
    if claim.closed_form_is_optimal:
        return lp.check(certificate._replace(primal=point))
    return lp.violations(point)


def machine_counts(verdicts: Sequence[ProgramVerdict]) -> list[int]:
    """Each m that some certificate is for, in rising order."""
    counts = set()
    for verdict in verdicts:
        if verdict.claim is not None:
            counts.add(verdict.claim.parameters["m"])
    return sorted(counts)


def missing_claims(verdicts: Sequence[ProgramVerdict]) -> dict[int, list[ProgramClaim]]:
    """The claims without a certificate, by m, from the least m that has one to the greatest."""
    counts = machine_counts(verdicts)
    if not counts:
        return {}
    titles = {verdict.title for verdict in verdicts}
    missing = {}
    for m in range(counts[0], counts[-1] + 1):
        absent = [claim for claim in claims(m) if str(claim) not in titles]
        if absent:
            missing[m] = absent
    return missing
