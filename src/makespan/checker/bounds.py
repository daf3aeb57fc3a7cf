"""Confirms or refutes a plan's lower bounds, on the makespan and on the number of machines.

Either says that the jobs do not fit within some capacity. A proof from `arithmetic`, from `search`
or by a certificate confirms that, and a counterexample refutes it: a solution that does fit.
Candidates may come from anywhere, the solver included, because none counts until it has been added
up here and has passed every rule.

A rule that the proofs do not know cannot lead to a wrong verdict:

- If it only forbids plans, a proof that ignores it rules out more plans than it has to.
- If it has a share in the loads, no proof counts. Counterexamples still do.
- If the checker has no file for it at all, nothing is confirmed or refuted.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from makespan.checker.arithmetic import fit_by_arithmetic
from makespan.checker.fixed_point import Array
from makespan.checker.instance import Allocation, Instance
from makespan.checker.packing import Answer, has_understood_loads
from makespan.checker.rules import violations
from makespan.checker.rules.equal_counts import EqualCountsCheck
from makespan.checker.rules.moves import MaxMovesCheck
from makespan.checker.search import fit_by_search

# Of the rules that the proofs use, these may fail on some number of machines and yet hold on fewer.
# A budget may, since the jobs of a machine that is gone move for free.
_EASIER_ON_FEWER_MACHINES = (EqualCountsCheck, MaxMovesCheck)


class BoundVerdict(NamedTuple):
    """A bound that is not confirmed and has no counterexample was too hard to decide."""

    confirmed: bool = False
    counterexample: Allocation | None = None


def judge_makespan_bound(
    instance: Instance,
    bound: Fraction,
    candidates: Iterable[Array],
    certify: Callable[[Fraction], bool] = lambda _: False,
) -> BoundVerdict:
    """Judges the claim that no solution has a makespan below `bound`, in the plan's unit.

    `certify` says whether it has found a proof of a bound that `certificate` accepts.
    """
    if bound == 0:
        return BoundVerdict(confirmed=True)
    time = bound * (1 - instance.optimality_tolerance)
    # The most work that ends before that time, and not at it.
    capacities = _capacities(instance, time, lambda work: math.ceil(work) - 1)
    return _judge(instance, capacities, candidates, lambda: certify(time))


def judge_machine_bound(
    instance: Instance,
    bound: int,
    candidates: Iterable[Array],
    certify: Callable[[int], bool] = lambda _: False,
) -> BoundVerdict:
    """Judges the claim that fewer than `bound` machines cannot meet the instance's deadline."""
    assert instance.deadline is not None
    if bound == 0 or (bound == 1 and instance.jobs > 0):
        return BoundVerdict(confirmed=True)
    fewer = instance.on(bound - 1)
    if bound == 1:
        no_jobs = Allocation(fewer, np.empty(0, np.intp))
        if instance.unknown_rules or any(violations(no_jobs)):
            return BoundVerdict()
        return BoundVerdict(counterexample=no_jobs)

    latest = instance.deadline
    if not instance.is_exact:
        latest *= 1 - instance.rounding
    capacities = _capacities(fewer, latest, math.floor)
    verdict = _judge(fewer, capacities, candidates, lambda: certify(bound))

    # That was for just one machine fewer. It holds for still fewer if it does without these rules.
    relaxed = fewer.without(*_EASIER_ON_FEWER_MACHINES)
    if verdict.confirmed and len(relaxed.rules) < len(fewer.rules):
        verdict = _judge(relaxed, capacities, (), lambda: certify(bound))
        return BoundVerdict(confirmed=verdict.confirmed)
    return verdict


def _capacities(instance: Instance, time: Fraction, rounded: Callable[[Fraction], int]) -> Array:
    """The work that each machine can do in the time. None needs more than the total."""
    capacities = []
    for speed in instance.speeds or [Fraction(1)]:
        capacity = rounded(time * instance.scale * speed)
        capacities.append(min(capacity, instance.total))
    return np.broadcast_to(np.array(capacities, instance.durations.dtype), instance.machines)


def _judge(
    instance: Instance, capacities: Array, candidates: Iterable[Array], certify: Callable[[], bool]
) -> BoundVerdict:
    """Judges the claim that no solution keeps within the capacities."""
    if instance.unknown_rules:
        return BoundVerdict()
    for answer in _attempts(instance, capacities, iter(candidates), certify):
        if answer is Answer.INFEASIBLE and has_understood_loads(instance):
            return BoundVerdict(confirmed=True)
        if not isinstance(answer, Answer):
            solution = Allocation(instance, answer)
            if _fits(solution, capacities):
                return BoundVerdict(counterexample=solution)
    return BoundVerdict()


def _attempts(
    instance: Instance, capacities: Array, candidates: Iterator[Array], certify: Callable[[], bool]
) -> Iterator[Array | Answer]:
    """The cheapest first. The first candidate is expected to be quick, and later ones slow."""
    by_arithmetic = fit_by_arithmetic(instance, capacities)
    yield by_arithmetic
    yield from islice(candidates, 1)
    if by_arithmetic is not Answer.INFEASIBLE:
        yield fit_by_search(instance, capacities)
    if certify():
        yield Answer.INFEASIBLE
    yield from candidates


def _fits(solution: Allocation, capacities: Array) -> bool:
    """Whether a candidate places every job, keeps within the capacities and breaks no rule."""
    instance = solution.instance
    assignment = solution.assignment
    if assignment.shape != instance.durations.shape:
        return False
    if np.any(assignment < 0) or np.any(assignment >= instance.machines):
        return False
    if np.any(solution.loads > capacities):
        return False
    return not any(violations(solution, strictly=True))
