"""Verifies the numbers that a plan states, by working them out again from its assignment.

Whether its lower bounds are true is a harder question, which `bounds` answers.
"""

import sys
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from makespan.checker.fixed_point import FLOAT_DIGITS, Array, exact
from makespan.checker.instance import Allocation, Instance, written

# Lets a gap other than 0 be rounded to six decimal places.
_GAP_ROUNDING = Fraction(1, 10**6)
# More than a sum of the costs of ten million moves, made in floats, can be off by.
_SUM_ROUNDING = Fraction(2, 10**9)


def claim_faults(solution: Allocation, claims: Mapping[str, Any]) -> Iterator[str]:
    """What is wrong with the top-level fields of a JSON plan."""
    yield from _load_faults(solution, claims.get("loads"))
    optional = [key for key in ("gap", "machines_lower_bound", "moves") if key in claims]
    keys = ["makespan", "lower_bound", *optional]
    malformed = [key for key in keys if not _is_amount(claims.get(key))]
    for key in malformed:
        yield f'"{key}" must be a number of at least 0, not {claims.get(key)!r:.200}'
    if not isinstance(claims.get("optimal", False), bool):
        yield f'"optimal" must be true or false, not {claims["optimal"]!r:.200}'
    if not malformed:
        yield from _result_faults(solution, claims)


def _is_amount(value: object) -> bool:
    return (type(value) is int or type(value) is float) and 0 <= value <= sys.float_info.max


def _load_faults(solution: Allocation, stated: object) -> Iterator[str]:
    instance, loads = solution.instance, solution.loads
    if not isinstance(stated, list) or len(stated) != instance.machines:
        yield f'"loads" must list a load for each of {instance.machines:,} machines'
    elif malformed := [load for load in stated if not _is_amount(load)]:
        yield f"a load must be a number of at least 0, not {malformed[0]!r:.200}"
    else:
        true = instance.times(loads, np.arange(len(loads)))
        for machine in np.flatnonzero(_differ(instance, np.array(stated, object), true)).tolist():
            load = written(instance.time(loads[machine], machine))
            yield f"the load of machine {machine + 1} is {load}, not {stated[machine]}"


def _result_faults(solution: Allocation, claims: Mapping[str, Any]) -> Iterator[str]:
    instance, makespan = solution.instance, solution.makespan
    stated, bound = claims["lower_bound"], exact(claims["lower_bound"])
    is_closed = makespan <= bound * (1 + instance.optimality_tolerance + instance.rounding)
    if abs(exact(claims["makespan"]) - makespan) > instance.rounding * makespan:
        yield f"the makespan is {written(makespan)}, not {claims['makespan']}"
    if bound > makespan * (1 + instance.rounding):
        yield f"the lower bound {stated} is above the plan's own makespan, {written(makespan)}"
    elif claims.get("optimal") and not is_closed:
        yield f"it is called optimal, but its lower bound {stated} is below its makespan"
    elif "gap" in claims and makespan > bound * Fraction(sys.float_info.max):
        yield f"a lower bound of {stated} leaves an unlimited gap, not {claims['gap']}"
    elif "gap" in claims:
        gap = makespan / bound - 1 if bound else Fraction(0)
        is_near = abs(exact(claims["gap"]) - gap) <= _GAP_ROUNDING * (1 + gap)
        if not (is_near if claims["gap"] else is_closed):
            yield f"the gap is {float(gap):.6g}, not {claims['gap']}"
    if claims.get("machines_lower_bound", 0) > instance.machines:
        yield "the lower bound on machines is above the number that the plan uses"
    if (moves := claims.get("moves")) is not None:
        rounding = 0 if type(moves) is int else _SUM_ROUNDING
        if abs(exact(moves) - solution.moves) > rounding * solution.moves:
            yield f"the moves cost {written(solution.moves)}, not {moves}"


def time_faults(solution: Allocation, starts: Array | None, ends: Array | None) -> Iterator[str]:
    """Each machine must run its jobs back to back, in any order, after its initial load and setups.

    The times are in the plan's unit. A plan may leave out its starts, its ends or both.
    """
    stated = [times for times in (ends, starts) if times is not None]
    if not stated:
        return
    instance = solution.instance
    machines = solution.assignment.astype(np.min_scalar_type(instance.machines))
    # Our own plans run each machine's jobs in input order, which spares a sort by time.
    in_input_order = np.argsort(machines, kind="stable")
    if next(_times_in_order(solution, in_input_order, starts, ends), None) is None:
        return
    # Among jobs with equal times, one that takes no time comes before a start and after an end.
    takes_time = instance.durations > 0
    by_time = np.lexsort((~takes_time if starts is None else takes_time, *stated, machines))
    yield from _times_in_order(solution, by_time, starts, ends)


def _times_in_order(
    solution: Allocation, order: Array, starts: Array | None, ends: Array | None
) -> Iterator[str]:
    """The wrong times, if the jobs run in `order`, which lists them machine by machine."""
    instance = solution.instance
    durations = instance.times(instance.durations, solution.assignment)
    initial = instance.times(solution.before_jobs, np.arange(instance.machines))
    true_starts, stops = np.empty_like(durations), solution.job_counts.cumsum()
    for machine in np.flatnonzero(solution.job_counts).tolist():
        jobs = order[stops[machine] - solution.job_counts[machine] : stops[machine]]
        true_starts[jobs] = np.concatenate((initial[[machine]], durations[jobs[:-1]])).cumsum()
    if starts is not None:
        for job in np.flatnonzero(_differ(instance, starts, true_starts)).tolist():
            yield (
                f"{instance.describe(job)} starts at {_time(starts, job)}, but machine "
                f"{solution.assignment[job] + 1} is free at {_time(true_starts, job)}"
            )
    if ends is not None:
        true_ends = true_starts + durations
        for job in np.flatnonzero(_differ(instance, ends, true_ends)).tolist():
            name = instance.describe(job)
            yield f"{name} ends at {_time(true_ends, job)}, not {_time(ends, job)}"


def _time(times: Array, job: int) -> str:
    time = times.item(job)
    return f"{time:.{FLOAT_DIGITS}g}" if isinstance(time, float) else str(time)


def _differ(instance: Instance, stated: Array, true: Array) -> Array:
    """Where the plan's numbers are not the true ones, beyond what floats may have rounded."""
    if instance.is_whole:
        return np.asarray(stated != true)
    return np.asarray(np.abs(stated.astype(float) - true) > float(instance.rounding) * true)
