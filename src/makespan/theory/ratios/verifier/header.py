"""Reads the claim and the instance of a proof: every field but its cases.

A proof is parsed JSON from anyone, so each value is checked for its type and its range. The tests
are `type(x) is int`, because `isinstance` would take true and false for numbers.
"""

import re
from collections.abc import Mapping
from fractions import Fraction

from makespan.model.errors import shown
from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MAX_JOBS, MAX_MACHINES, METHODS
from makespan.theory.ratios.verifier.fault import Fault, require
from makespan.theory.ratios.verifier.instance import WorstInstance

# The values of the two fields with which every proof begins.
PROVES = "tight-ratio"
FORMAT_VERSION = 1

MAX_NUMBER = 10**18  # for a duration or `max_jobs`; it fits in 64 bits
# Nine digits keep the ratio's terms within the coefficients that `inequalities` has room for.
_RATIO = re.compile(r"[1-9][0-9]{0,8}(/[1-9][0-9]{0,8})?")


def read_claim(proof: Mapping[str, object]) -> RatioClaim:
    """What the proof sets out to prove. Raises a `Fault` if that is malformed."""
    method = proof.get("method")
    if not isinstance(method, str) or method not in METHODS:
        raise Fault(f"the method is not one of {', '.join(METHODS)}: {shown(method)}")

    machines = proof.get("machines")
    if type(machines) is not int or not 2 <= machines <= MAX_MACHINES:
        raise Fault(f"'machines' is not from 2 to {MAX_MACHINES}: {shown(machines)}")

    ratio = _read_ratio(proof)
    max_jobs = _read_max_jobs(proof)
    reached = proof.get("growth") is None
    if not reached:
        require(ratio > 1, "a ratio of 1 or less cannot be only approached")
    return RatioClaim(method, machines, max_jobs, ratio, reached)


def read_instance(proof: Mapping[str, object], claim: RatioClaim) -> WorstInstance:
    """The instance that the proof offers for its claim. Raises a `Fault` if that is malformed."""
    jobs = _read_numbers(proof, "jobs", 1, MAX_NUMBER)
    growth = None
    if not claim.reached:
        growth = _read_numbers(proof, "growth", 0, MAX_NUMBER)
    plan = _read_numbers(proof, "optimal_plan", 0, claim.machines - 1)
    return WorstInstance(claim.ratio, jobs, growth, plan)


def _read_ratio(proof: Mapping[str, object]) -> Fraction:
    text = proof.get("ratio")
    if not isinstance(text, str) or not _RATIO.fullmatch(text):
        raise Fault(f'the ratio is not a fraction in quotes, such as "7/6": {shown(text)}')
    return Fraction(text)


def _read_max_jobs(proof: Mapping[str, object]) -> int | None:
    """Null claims the ratio for any number of jobs. A missing field is not taken for that."""
    if "max_jobs" in proof:
        max_jobs = proof["max_jobs"]
        if max_jobs is None:
            return None
        if type(max_jobs) is int and 1 <= max_jobs <= MAX_NUMBER:
            return max_jobs
    raise Fault("'max_jobs' is neither null nor a number of jobs")


def _read_numbers(proof: Mapping[str, object], key: str, least: int, most: int) -> list[int]:
    numbers = proof.get(key)
    if not isinstance(numbers, list) or not 1 <= len(numbers) <= MAX_JOBS:
        raise Fault(f"{key!r} is not a list of 1 to {MAX_JOBS} numbers")
    for number in numbers:
        if type(number) is not int or not least <= number <= most:
            raise Fault(f"{key!r} has more than whole numbers from {least} to {most:,}")
    return numbers
