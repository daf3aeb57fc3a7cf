"""A proof by case splits with arithmetic at the leaves.

Each split either puts a job on a machine or keeps it off. Every branch thus ends with all jobs
placed, or with one that fits nowhere, so given enough steps this proves any true bound.
"""

from makespan.certify.steps import ARITHMETIC, Proof
from makespan.checker.certificate import MOST_STEPS, ProofCase, fails_by_arithmetic, fitted, split

# Jobs are weighed as the next to place for about this many pairs with a machine, longest first.
_MOST_PAIRS = 200


def by_case_splits(root: ProofCase, most_steps: int = MOST_STEPS) -> Proof | None:
    """A proof by case splits, or None if the case has a plan or the proof would be too long."""
    proof: Proof = []
    open_cases = [root]
    while open_cases:
        case = open_cases.pop()
        if fails_by_arithmetic(case):
            proof.append(ARITHMETIC)
            continue
        pair = _next_split(case)
        # The branch may need a further step for each item.
        if pair is None or len(proof) + sum(case.demand) > most_steps:
            return None
        job, machine = pair
        proof.append([job, machine])
        open_cases += split(case, job, machine).to_push()
    return proof


def _next_split(case: ProofCase) -> tuple[int, int] | None:
    """The kind of job that the fewest kinds of machine can take, with the first of those."""
    machines = case.machine_kinds()
    longest_first = sorted(case.job_kinds(), key=lambda job: case.kinds[job].time, reverse=True)
    jobs = longest_first[: 1 + _MOST_PAIRS // len(machines)]
    if not jobs:
        return None
    takers = {job: takers_among(case, job, machines) for job in jobs}
    job = min(jobs, key=lambda job: len(takers[job]))
    if not takers[job]:
        return None
    return job, takers[job][0]


def takers_among(case: ProofCase, job: int, machines: list[int]) -> list[int]:
    """Those of the kinds of machine that can take a job of this kind."""
    item = case.kinds[job]
    return [machine for machine in machines if fitted(case.problem, case.kinds[machine], item)]
