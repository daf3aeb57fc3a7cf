"""`tight_ratio`: runs the prover, and returns only what the verifier accepts."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from makespan.model.arguments import whole_number
from makespan.model.errors import InputError, defect, shown, term
from makespan.model.params import MAX_THREADS
from makespan.theory.ratios.methods import MAX_MACHINES, METHODS, MethodCase
from makespan.theory.ratios.prover.checkpoint import ProofCheckpoint
from makespan.theory.ratios.prover.draft import ProofDraft, RatioProof
from makespan.theory.ratios.prover.search import RatioSearch
from makespan.theory.ratios.verifier.fault import Fault
from makespan.theory.ratios.verifier.header import MAX_NUMBER
from makespan.theory.ratios.verifier.instance import family_member
from makespan.theory.ratios.verifier.proof import Theorem, VerifierProgress, verify

_SECONDS_BETWEEN_REPORTS = 0.25  # keeps a display current at no cost to the search
_CLOSENESS = 10**6  # a ratio that nothing reaches is missed by less than one part in so many


@dataclass(frozen=True)
class TightRatio:
    """A method's exact worst-case ratio, proven. The constructor is not public.

    Attributes:
        method: The heuristic's name.
        machines: How many machines there are.
        ratio: The least upper bound on the method's makespan over the optimum.
        jobs: Durations that reach it, or else that come within a millionth of it.
        max_jobs: The ratio is that of instances of up to so many jobs. None: of any number.
        reached: False if instances come as close as one likes, and it is proven that none has it.
    """

    method: str
    machines: int
    ratio: Fraction
    jobs: tuple[int, ...]
    max_jobs: int | None
    reached: bool


class ProofProgress(NamedTuple):
    """How far `tight_ratio` has come.

    Attributes:
        ratio: The worst so far, which is a lower bound on the result.
        jobs: How many jobs the case in hand has.
        refuted: How many cases are shown to hold nothing worse. It starts again with each ratio.
        programs: How many linear programs this call has solved.
        verified: How many of the cases the verifier has accepted. It starts when all are refuted.
    """

    ratio: Fraction
    jobs: int
    refuted: int
    programs: int
    verified: int


class VerifiedProof(NamedTuple):
    """A proof in the form that is saved, and what the verifier says that it proves."""

    proof: RatioProof
    theorem: Theorem


def tight_ratio(
    method: str,
    machines: int,
    *,
    max_jobs: int | None = None,
    threads: int = 1,
    progress: Callable[[ProofProgress], object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> TightRatio:
    """Find the exact worst-case ratio of `method`, an instance with it, and a proof, and verify it.

    Args:
        method: "lpt", "lpt-rev" or "slack", under this library's tie rules.
        machines: From 2 to 10.
        max_jobs: Consider only instances of up to so many jobs.
        threads: How many cases to search at once. The result does not depend on it.
        progress: Called with a `ProofProgress` when the ratio rises, and a few times a second.
        checkpoint: A file that keeps the finished cases. If it exists, the search goes on from it.

    >>> found = tight_ratio("lpt-rev", 2)
    >>> found.ratio, found.jobs, found.max_jobs
    (Fraction(10, 9), (5, 3, 3, 3, 2, 2), None)
    """
    theorem = prove(method, machines, max_jobs, threads, progress, checkpoint).theorem
    claim = theorem.claim
    jobs = theorem.jobs
    if theorem.growth is not None:
        jobs = _close_to_the_limit(jobs, theorem.growth)
    return TightRatio(
        method, claim.machines, claim.ratio, tuple(jobs), claim.max_jobs, claim.reached
    )


def _close_to_the_limit(jobs: list[int], growth: list[int]) -> list[int]:
    """Durations jobs + s * growth that miss the family's ratio by less than 1 / `_CLOSENESS`.

    The optimum is at least s * growth[0], and `jobs` adds at most its total to it. So the ratio,
    which is below 2, is missed by less than 2 * total / (s * growth[0]). The verifier has shown how
    the family behaves only for an s above twice the total, so s is also at least twice that.
    """
    twice_total = 2 * sum(jobs)
    least_s = twice_total * max(_CLOSENESS / growth[0], 2)
    s = 10 ** math.ceil(math.log10(least_s))  # a power of ten keeps the two parts readable
    return family_member(jobs, growth, s)


def prove(
    method: object,
    machines: object,
    max_jobs: object,
    threads: object,
    progress: Callable[[ProofProgress], object] | None,
    checkpoint: object,
) -> VerifiedProof:
    """Check the arguments of `tight_ratio`, find the proof, and verify it."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {shown(method)}")
    m = whole_number(machines, term("machines"), 2, MAX_MACHINES)
    job_limit = None
    if max_jobs is not None:
        job_limit = whole_number(max_jobs, term("max_jobs"), 1, MAX_NUMBER)
    thread_count = whole_number(threads, term("threads"), 1, MAX_THREADS)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {shown(progress)}")
    checkpoint_file = _checkpoint_at(checkpoint)

    draft = ProofDraft(method, m, job_limit, checkpoint_file)
    reporter = _ProofReporter(draft, progress)
    reporter.programs = RatioSearch(draft, thread_count, reporter.searching).run()
    proof = draft.proof()
    try:
        theorem = verify(proof, reporter.verifying)
    except Fault as fault:
        if checkpoint_file is not None and draft.is_resumed:
            raise checkpoint_file.damaged(fault) from None
        raise defect(f"the verifier rejects the proof: {fault}") from None
    return VerifiedProof(proof, theorem)


def _checkpoint_at(path: object) -> ProofCheckpoint | None:
    if path is None:
        return None
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"checkpoint must be a path, not {shown(path)}")
    return ProofCheckpoint(os.fsdecode(path))


class _ProofReporter:
    """Calls the user's `progress` when the ratio rises, at the end, and now and then between."""

    def __init__(
        self, draft: ProofDraft, progress: Callable[[ProofProgress], object] | None
    ) -> None:
        self.programs = 0
        self._draft = draft
        self._progress = progress
        self._reported_ratio = Fraction(0)
        self._next_report = 0.0

    def searching(self, case: MethodCase, programs: int) -> None:
        self.programs = programs
        self._report(case, verified=0)

    def verifying(self, now: VerifierProgress) -> None:
        self._report(now.case, now.verified)

    def _report(self, case: MethodCase, verified: int) -> None:
        if self._progress is None:
            return
        ratio = self._draft.instance.ratio
        refuted = len(self._draft.refuted)
        has_risen = ratio > self._reported_ratio
        is_finished = verified > 0 and verified == refuted
        if has_risen or is_finished or time.monotonic() >= self._next_report:
            self._reported_ratio = ratio
            self._next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            self._progress(ProofProgress(ratio, case.jobs, refuted, self.programs, verified))
