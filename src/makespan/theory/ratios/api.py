"""`tight_ratio`: runs the prover, and returns only what the verifier accepts."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from makespan.cells.text import printable
from makespan.model.arguments import whole_number
from makespan.model.errors import InputError, defect, shown, term
from makespan.model.params import MAX_THREADS
from makespan.theory.ratios.methods import MAX_MACHINES, METHODS, MethodCase
from makespan.theory.ratios.prover.draft import Draft
from makespan.theory.ratios.prover.search import Search
from makespan.theory.ratios.verifier.inequalities import Fault
from makespan.theory.ratios.verifier.proof import MAX_NUMBER, Theorem, verify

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
    _, theorem = prove(method, machines, max_jobs, threads, progress, checkpoint)
    claim, jobs, growth = theorem.claim, theorem.jobs, theorem.growth
    if growth is not None:
        # The makespan grows by s times its limit, and `jobs` adds at most its total to the optimum.
        # The verifier has shown that only for an s above twice that total.
        s = 10 ** math.ceil(math.log10(2 * sum(jobs) * max(_CLOSENESS / growth[0], 2)))
        jobs = [job + s * more for job, more in zip(jobs, growth, strict=True)]
    return TightRatio(
        method, claim.machines, claim.ratio, tuple(jobs), claim.max_jobs, claim.reached
    )


def prove(
    method: object,
    machines: object,
    max_jobs: object,
    threads: object,
    progress: Callable[[ProofProgress], object] | None,
    checkpoint: object,
) -> tuple[dict[str, Any], Theorem]:
    """The proof that `tight_ratio` rests on, and what the verifier says that it proves."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {shown(method)}")
    m = whole_number(machines, term("machines"), 2, MAX_MACHINES)
    limit = None if max_jobs is None else whole_number(max_jobs, term("max_jobs"), 1, MAX_NUMBER)
    workers = whole_number(threads, term("threads"), 1, MAX_THREADS)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {shown(progress)}")
    if checkpoint is not None and not isinstance(checkpoint, str | os.PathLike):
        raise InputError(f"checkpoint must be a path, not {shown(checkpoint)}")
    path = None if checkpoint is None else os.fsdecode(checkpoint)

    draft = Draft(method, m, limit, path)
    reporter = _Reporter(draft, progress)
    reporter.programs = Search(draft, workers, reporter.searching).run()
    proof = draft.proof()
    try:
        theorem = verify(proof, reporter.verifying)
    except Fault as fault:
        if path is not None and draft.is_resumed:
            raise InputError(f"the checkpoint {printable(path)} is damaged: {fault}") from None
        raise defect(f"the verifier rejects the proof: {fault}") from None
    return proof, theorem


class _Reporter:
    def __init__(self, draft: Draft, progress: Callable[[ProofProgress], object] | None) -> None:
        self.programs = 0
        self._draft, self._progress = draft, progress
        self._ratio, self._due = Fraction(0), 0.0

    def searching(self, case: MethodCase, programs: int) -> None:
        self.programs = programs
        self.verifying(case, 0)

    def verifying(self, case: MethodCase, verified: int) -> None:
        ratio, refuted = self._draft.instance.ratio, len(self._draft.refuted)
        is_news = ratio > self._ratio or verified == refuted > 0
        if self._progress is not None and (is_news or time.monotonic() >= self._due):
            self._ratio, self._due = ratio, time.monotonic() + _SECONDS_BETWEEN_REPORTS
            self._progress(ProofProgress(ratio, case.jobs, refuted, self.programs, verified))
