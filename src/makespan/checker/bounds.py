"""Confirms or refutes a plan's lower bounds, on the makespan and on the number of machines.

Either says that the jobs do not fit within some capacity. A proof from `arithmetic`, from `search`
or by a certificate confirms that, and a counterexample refutes it: a solution that does fit.
Candidates may come from anywhere, the solver included, because none counts until it has been added
up here and has passed every rule.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from makespan.checker.arithmetic import fit_by_arithmetic
from makespan.checker.fixed_point import Array
from makespan.checker.instance import Allocation, Instance
from makespan.checker.packing import Answer
from makespan.checker.rules import violations
from makespan.checker.search import fit_by_search


class Verdict(NamedTuple):
    """A bound that is not confirmed and has no counterexample was too hard to decide."""

    confirmed: bool = False
    counterexample: Allocation | None = None


def judge_makespan_bound(
    instance: Instance,
    bound: Fraction,
    candidates: Iterable[Array],
    certify: Callable[[Fraction], bool] = lambda _: False,
) -> Verdict:
    """The claim that no solution has a makespan below `bound`, which is in the plan's unit.

    `certify` says whether it has found a proof of a bound that `certificate` accepts.
    """
    if bound == 0:
        return Verdict(confirmed=True)
    below = bound * (1 - instance.optimality_tolerance) * instance.scale
    capacities = _capacities(instance, lambda speed: math.ceil(below * speed) - 1)
    return _judge(instance, capacities, candidates, lambda: certify(below / instance.scale))


def judge_machine_bound(
    instance: Instance,
    bound: int,
    candidates: Iterable[Array],
    certify: Callable[[int], bool] = lambda _: False,
) -> Verdict:
    """The claim that fewer than `bound` machines cannot meet the instance's deadline."""
    assert instance.deadline is not None
    if bound <= 1:
        if bound == 0 or len(instance.durations):
            return Verdict(confirmed=True)
        return Verdict(counterexample=Allocation(instance.on(0), instance.representatives))
    latest = instance.deadline * (1 if instance.is_exact else 1 - instance.rounding)
    fewer = instance.on(bound - 1)
    capacities = _capacities(fewer, lambda speed: math.floor(latest * instance.scale * speed))
    verdict = _judge(fewer, capacities, candidates, lambda: certify(bound))
    if verdict.confirmed and (instance.equal_counts or instance.move_budget is not None):
        # Equal counts that fail on some number of machines may work on still fewer. So may a
        # budget, since the jobs of a machine that is gone move for free.
        relaxed = replace(fewer, equal_counts=False, move_costs=None)
        return Verdict(_judge(relaxed, capacities, (), lambda: certify(bound)).confirmed)
    return verdict


def _capacities(instance: Instance, capacity_at: Callable[[Fraction], int]) -> Array:
    """The most work that each machine may have, given its speed."""
    speeds = instance.speeds or [Fraction(1)]
    capacities = [min(capacity_at(speed), instance.total) for speed in speeds]
    return np.broadcast_to(np.array(capacities, instance.durations.dtype), instance.machines)


def _judge(
    instance: Instance, capacities: Array, candidates: Iterable[Array], certify: Callable[[], bool]
) -> Verdict:
    for answer in _attempts(instance, capacities, iter(candidates), certify):
        if answer is Answer.INFEASIBLE:
            return Verdict(confirmed=True)
        if not isinstance(answer, Answer) and _fits(Allocation(instance, answer), capacities):
            return Verdict(counterexample=Allocation(instance, answer))
    return Verdict()


def _attempts(
    instance: Instance, capacities: Array, candidates: Iterator[Array], certify: Callable[[], bool]
) -> Iterator[Array | Answer]:
    """The cheapest first. The first candidate is expected to be quick, and later ones slow."""
    yield fit_by_arithmetic(instance, capacities)
    yield from islice(candidates, 1)
    yield fit_by_search(instance, capacities)
    yield Answer.INFEASIBLE if certify() else Answer.UNKNOWN
    yield from candidates


def _fits(solution: Allocation, capacities: Array) -> bool:
    instance, assignment = solution.instance, solution.assignment
    return (
        assignment.shape == instance.durations.shape
        and bool(((assignment >= 0) & (assignment < instance.machines)).all())
        and bool((solution.loads <= capacities).all())
        and next(violations(solution, strictly=True), None) is None
    )
