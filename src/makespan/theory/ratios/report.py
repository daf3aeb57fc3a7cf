"""The output of `makespan prove --method`: what the verifier has established."""

from collections.abc import Iterator

from makespan.cells.text import counted
from makespan.theory.guarantees import guarantee
from makespan.theory.ratios.verifier.proof import Theorem

_LEMMA = "by a lemma that is proven in prose (docs/how-it-works/worst-cases.md)"


def report(theorem: Theorem) -> Iterator[str]:
    claim, jobs, growth, cases, certificates = theorem
    scope = "any number of jobs"
    if claim.max_jobs is not None:
        scope = f"up to {counted(claim.max_jobs, 'job')}"
    rows = {
        "method": claim.method,
        "machines": claim.machines,
        "tight ratio": f"{claim.ratio} = {float(claim.ratio):.4f}",
        "holds for": scope,
    }
    if growth is None:
        rows["reached by"] = ", ".join(map(str, jobs))
    else:
        family = (f"{more}s + {job}" for job, more in zip(jobs, growth, strict=True))
        rows["reached by"] = "no instance"
        rows["approached by"] = f"{', '.join(family)}, as s grows"
    rows["published bound"] = guarantee(claim.method, claim.machines) or "none"
    yield from (f"{label:17}{text}" for label, text in rows.items())
    yield ""
    yield (
        f"Verified {counted(cases, 'case')} of up to {counted(claim.job_limit or 0, 'job')}, "
        f"by {counted(certificates, 'certificate')} in exact arithmetic."
    )
    if claim.job_limit != claim.max_jobs:
        yield f"More jobs give no higher ratio, {_LEMMA}."
    elif claim.has_no_short_jobs and claim.ratio > 1:
        yield f"Short jobs are left out, {_LEMMA}."
