"""The constraints, each as a function that says how a solution breaks it."""

from collections.abc import Iterator

import numpy as np

from makespan.checker.instance import NONE, Allocation, written


def max_jobs(solution: Allocation) -> Iterator[str]:
    limit, counts = solution.instance.max_jobs, solution.job_counts
    if limit is not None:
        for machine in np.flatnonzero(counts > min(limit, len(solution.assignment))):
            yield f"machine {machine + 1} has {counts[machine]} jobs, but max_jobs is {limit}"


def equal_counts(solution: Allocation) -> Iterator[str]:
    counts = solution.job_counts
    if solution.instance.equal_counts and len(counts) and counts.max() - counts.min() > 1:
        yield f"machines have from {counts.min()} to {counts.max()} jobs, but equal_counts is set"


def contiguous(solution: Allocation) -> Iterator[str]:
    if solution.instance.contiguous:
        for job in np.flatnonzero(np.diff(solution.assignment) < 0) + 1:
            name, machine = solution.instance.describe(int(job)), solution.assignment[job] + 1
            yield f"the plan is not contiguous: {name} goes back to machine {machine}"


def pinned(solution: Allocation) -> Iterator[str]:
    pins, assignment = solution.instance.pins, solution.assignment
    if pins is not None:
        for job in np.flatnonzero((pins != NONE) & (pins != assignment)):
            name = solution.instance.describe(int(job))
            yield f"{name} is pinned to machine {pins[job] + 1}, but is on {assignment[job] + 1}"


def together(solution: Allocation) -> Iterator[str]:
    instance, assignment = solution.instance, solution.assignment
    if instance.groups is not None:
        first = instance.representatives
        for job in np.flatnonzero(assignment != assignment[first]).tolist():
            one, other = sorted((assignment[first[job]] + 1, assignment[job] + 1))
            yield f"group {instance.groups[job]!r:.200} is split over machines {one} and {other}"


def deadline(solution: Allocation) -> Iterator[str]:
    latest, makespan = solution.instance.deadline, solution.makespan
    if latest is not None and makespan * (1 - solution.instance.rounding) > latest:
        yield f"the makespan {written(makespan)} is past the deadline, {written(latest)}"


def apart(solution: Allocation) -> Iterator[str]:
    instance = solution.instance
    if instance.apart is not None:
        first: dict[tuple[str, int], int] = {}
        for job, place in enumerate(zip(instance.apart, solution.assignment.tolist(), strict=True)):
            if place[0] and (other := first.setdefault(place, job)) != job:
                pair = f"{instance.describe(other)} and {instance.describe(job)}"
                yield f"{pair} must be apart, but are both on machine {place[1] + 1}"


def eligible(solution: Allocation) -> Iterator[str]:
    instance = solution.instance
    if instance.eligible is not None:
        for job, machine in enumerate(solution.assignment.tolist()):
            if instance.eligible[job] and machine not in instance.eligible[job]:
                yield f"{instance.describe(job)} is on machine {machine + 1}, where it may not go"


def resources(solution: Allocation, strictly: bool = False) -> Iterator[str]:
    for resource in solution.instance.resources:
        used = np.zeros_like(resource.capacities)
        np.add.at(used, solution.assignment, resource.uses)
        for machine in np.flatnonzero(used > resource.limits(strictly)):
            yield (
                f"machine {machine + 1} uses {resource.written(used[machine])} of "
                f"{resource.name!r:.200}, but has {resource.written(resource.capacities[machine])}"
            )


def max_moves(solution: Allocation, strictly: bool = False) -> Iterator[str]:
    costs = solution.instance.move_costs
    if costs is not None and (costs.uses[solution.moved].sum() > costs.limits(strictly)).any():
        limit = costs.written(costs.capacities[0])
        yield f"the moves cost {written(solution.moves)}, but max_moves is {limit}"


def violations(solution: Allocation, strictly: bool = False) -> Iterator[str]:
    """Every way in which the solution breaks a constraint of its instance.

    A sum of long floats that is within a rounding of its limit passes, unless `strictly`.
    """
    for rule in (max_jobs, equal_counts, contiguous, pinned, together, apart, eligible, deadline):
        yield from rule(solution)
    for limit in (resources, max_moves):
        yield from limit(solution, strictly)
