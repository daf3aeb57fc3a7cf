"""The output of `makespan prove --method`: what the verifier has established."""

from collections.abc import Iterator

from makespan.cells.text import counted
from makespan.theory.guarantees import guarantee
from makespan.theory.ratios.verifier.proof import Theorem

_LEMMA = "by a lemma that is proven in prose (docs/how-it-works/worst-cases.md)"


def report(theorem: Theorem) -> Iterator[str]:
    """The lines that state the theorem, and what its proof rests on."""
    for label, text in _facts(theorem).items():
        yield f"{label:17}{text}"
    yield ""

    claim = theorem.claim
    assert claim.job_limit is not None  # or else the verifier would have refused the proof
    cases = counted(theorem.cases, "case")
    jobs = counted(claim.job_limit, "job")
    certificates = counted(theorem.certificates, "certificate")
    yield f"Verified {cases} of up to {jobs}, by {certificates} in exact arithmetic."
    if claim.job_limit != claim.max_jobs:
        yield f"More jobs give no higher ratio, {_LEMMA}."
    elif claim.has_no_short_jobs and claim.ratio > 1:
        yield f"Short jobs are left out, {_LEMMA}."


def _facts(theorem: Theorem) -> dict[str, str]:
    """The rows of the opening table, by their labels."""
    claim = theorem.claim
    facts = {
        "method": claim.method,
        "machines": str(claim.machines),
        "tight ratio": f"{claim.ratio} = {float(claim.ratio):.4f}",
    }
    if claim.max_jobs is None:
        facts["holds for"] = "any number of jobs"
    else:
        facts["holds for"] = f"up to {counted(claim.max_jobs, 'job')}"

    if theorem.growth is None:
        facts["reached by"] = ", ".join(str(job) for job in theorem.jobs)
    else:
        pairs = zip(theorem.jobs, theorem.growth, strict=True)
        family = ", ".join(f"{rate}s + {job}" for job, rate in pairs)
        facts["reached by"] = "no instance"
        facts["approached by"] = f"{family}, as s grows"

    published = guarantee(claim.method, claim.machines)
    facts["published bound"] = "none" if published is None else str(published)
    return facts
