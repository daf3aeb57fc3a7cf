"""Checks that a proof's instance is as bad as claimed, so that no lower ratio holds.

The instance comes with a plan, whose makespan is at least the optimum. If the method's makespan
over that of the plan is the claimed ratio, the instance's true ratio is no lower. Once the cases
are refuted it is no higher either, and the plan is optimal.

A ratio that no instance reaches is shown by a family, with the durations jobs + s * growth. Take an
s above twice the total of `jobs`. The method only compares sums of distinct jobs, so `growth` then
decides every comparison but its own ties, which `jobs` decides. The method therefore does the same
for every larger s, and its makespan is s times a constant plus less than s. So is the plan's. As s
grows, their ratio tends to that of the two constants.
"""

from fractions import Fraction
from typing import NamedTuple

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import makespan_of
from makespan.theory.ratios.verifier.fault import require

# SLACK has a case for each order of its tuples, and an instance's is found by trying them in turn.
_MAX_TUPLES = 8


class WorstInstance(NamedTuple):
    """An instance that reaches a ratio, or a family of instances that approaches it.

    Attributes:
        ratio: The method's makespan over the optimum, or the limit of that.
        jobs: The durations, longest first.
        growth: None if `jobs` reach the ratio. Otherwise `jobs` plus ever larger multiples of these
            durations approach it.
        optimal_plan: The machine of each job.
    """

    ratio: Fraction
    jobs: list[int]
    growth: list[int] | None
    optimal_plan: list[int]


def family_member(jobs: list[int], growth: list[int], s: int) -> list[int]:
    """The durations jobs + s * growth."""
    return [job + s * rate for job, rate in zip(jobs, growth, strict=True)]


def check_instance(claim: RatioClaim, instance: WorstInstance) -> None:
    """Raise a `Fault` unless the instance reaches or approaches the claim's ratio."""
    _check_size(claim, instance)
    m = claim.machines
    if instance.growth is None:
        makespan = _method_makespan(claim, instance.jobs)
        optimum = _plan_makespan(instance.optimal_plan, instance.jobs, m)
    else:
        # These are the two constants: what each makespan gains when s rises by 1.
        s = 2 * sum(instance.jobs) + 1
        durations = family_member(instance.jobs, instance.growth, s)
        makespan = _method_makespan(claim, durations) // s
        optimum = _plan_makespan(instance.optimal_plan, instance.growth, m)

    has_ratio = optimum > 0 and Fraction(makespan, optimum) == claim.ratio
    require(has_ratio, f"the instance gives {makespan} against {optimum}, and not {claim.ratio}")


def _check_size(claim: RatioClaim, instance: WorstInstance) -> None:
    n = len(instance.jobs)
    for numbers in (instance.growth, instance.optimal_plan):
        if numbers is not None:
            require(len(numbers) == n, "the instance's lists differ in length")
    if claim.max_jobs is not None:
        require(n <= claim.max_jobs, "the instance has more than 'max_jobs' jobs")
    if claim.method == "slack":
        require(n <= _MAX_TUPLES * claim.machines, "the instance has too many tuples")


def _method_makespan(claim: RatioClaim, durations: list[int]) -> int:
    is_sorted = durations == sorted(durations, reverse=True)
    require(is_sorted, "the jobs are not sorted, longest first")
    return makespan_of(claim.method, durations, claim.machines)


def _plan_makespan(plan: list[int], durations: list[int], m: int) -> int:
    loads = [0] * m
    for machine, duration in zip(plan, durations, strict=True):
        loads[machine] += duration
    return max(loads)
