"""Verifies the numbers that a plan states, by working them out again from its assignment.

Whether its lower bounds are true is a harder question, which `bounds` answers.
"""

import sys
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TypeGuard

import numpy as np

from makespan.checker.amounts import written
from makespan.checker.arrays import indices_where
from makespan.checker.fixed_point import FLOAT_DIGITS, Array, Number, exact
from makespan.checker.instance import Allocation, Instance

# Lets a gap other than 0 be rounded to six decimal places.
_GAP_ROUNDING = Fraction(1, 10**6)
# More than a sum of the costs of ten million moves, made in floats, can be off by.
_SUM_ROUNDING = Fraction(2, 10**9)
_REQUIRED_NUMBERS = ("makespan", "lower_bound")
_OPTIONAL_NUMBERS = ("gap", "machines_lower_bound", "moves")


def claim_faults(solution: Allocation, claims: Mapping[str, object]) -> Iterator[str]:
    """What is wrong with the top-level fields of a JSON plan."""
    yield from _load_faults(solution, claims.get("loads"))

    keys = list(_REQUIRED_NUMBERS)
    keys += [key for key in _OPTIONAL_NUMBERS if key in claims]
    numbers = {}
    for key in keys:
        value = claims.get(key)
        if _is_amount(value):
            numbers[key] = value
        else:
            yield f'"{key}" must be a number of at least 0, not {value!r:.200}'
    optimal = claims.get("optimal", False)
    if not isinstance(optimal, bool):
        yield f'"optimal" must be true or false, not {optimal!r:.200}'
    if len(numbers) < len(keys):
        return

    yield from _makespan_faults(solution, numbers["makespan"])
    yield from _bound_faults(solution, numbers["lower_bound"], numbers.get("gap"), bool(optimal))
    if numbers.get("machines_lower_bound", 0) > solution.instance.machines:
        yield "the lower bound on machines is above the number that the plan uses"
    if "moves" in numbers:
        yield from _move_faults(solution, numbers["moves"])


def _is_amount(value: object) -> TypeGuard[Number]:
    """Whether it is a finite number of at least 0. True and False are not."""
    if type(value) is int or type(value) is float or type(value) is Fraction:
        return 0 <= value <= sys.float_info.max
    if type(value) is Decimal:
        return value.is_finite() and _is_amount(float(value))
    return False


def _load_faults(solution: Allocation, stated: object) -> Iterator[str]:
    instance = solution.instance
    if not isinstance(stated, list) or len(stated) != instance.machines:
        yield f'"loads" must list a load for each of {instance.machines:,} machines'
        return
    for load in stated:
        if not _is_amount(load):
            yield f"a load must be a number of at least 0, not {load!r:.200}"
            return
    true = instance.times(solution.loads, np.arange(instance.machines))
    for machine in _differences(instance, np.array(stated, object), true):
        load = instance.time(solution.loads[machine], machine)
        yield f"the load of machine {machine + 1} is {written(load)}, not {stated[machine]}"


def _makespan_faults(solution: Allocation, stated: Number) -> Iterator[str]:
    makespan = solution.makespan
    if abs(exact(stated) - makespan) > solution.instance.rounding * makespan:
        yield f"the makespan is {written(makespan)}, not {stated}"


def _bound_faults(
    solution: Allocation, stated: Number, stated_gap: Number | None, is_called_optimal: bool
) -> Iterator[str]:
    """The lower bound, the gap and the word "optimal" must agree with the true makespan."""
    instance = solution.instance
    makespan = solution.makespan
    bound = exact(stated)
    if bound > makespan * (1 + instance.rounding):
        yield f"the lower bound {stated} is above the plan's own makespan, {written(makespan)}"
        return
    tolerance = instance.optimality_tolerance + instance.rounding
    meets_bound = makespan <= bound * (1 + tolerance)
    if is_called_optimal and not meets_bound:
        yield f"it is called optimal, but its lower bound {stated} is below its makespan"
        return
    if stated_gap is None:
        return
    if makespan > bound * Fraction(sys.float_info.max):
        yield f"a lower bound of {stated} leaves an unlimited gap, not {stated_gap}"
        return

    gap = makespan / bound - 1 if bound else Fraction(0)
    if stated_gap == 0:  # that says "optimal", so it may not be a small gap rounded down
        is_right = meets_bound
    else:
        is_right = abs(exact(stated_gap) - gap) <= _GAP_ROUNDING * (1 + gap)
    if not is_right:
        yield f"the gap is {float(gap):.6g}, not {stated_gap}"


def _move_faults(solution: Allocation, stated: Number) -> Iterator[str]:
    moves = solution.moves
    rounding = 0 if type(stated) is int else _SUM_ROUNDING
    if abs(exact(stated) - moves) > rounding * moves:
        yield f"the moves cost {written(moves)}, not {stated}"


def time_faults(solution: Allocation, starts: Array | None, ends: Array | None) -> Iterator[str]:
    """Each machine must run its jobs back to back, in any order, after its initial load and setups.

    The times are in the plan's unit. A plan may leave out its starts, its ends or both.
    """
    stated = [times for times in (ends, starts) if times is not None]
    if not stated:
        return
    instance = solution.instance
    # NumPy sorts small integers much faster.
    machines = solution.assignment.astype(np.min_scalar_type(instance.machines))
    # Our own plans run each machine's jobs in input order, which spares a sort by time.
    in_input_order = np.argsort(machines, kind="stable")
    if not any(_faults_in_order(solution, in_input_order, starts, ends)):
        return

    # Of two jobs that start together, one that takes no time is first. Of two that end together,
    # it is last.
    goes_last = instance.durations > 0
    if starts is None:
        goes_last = ~goes_last
    by_time = np.lexsort((goes_last, *stated, machines))  # the last key counts most
    yield from _faults_in_order(solution, by_time, starts, ends)


def _faults_in_order(
    solution: Allocation, order: Array, starts: Array | None, ends: Array | None
) -> Iterator[str]:
    """The wrong times, if the jobs run in `order`, which lists them machine by machine."""
    instance = solution.instance
    durations = instance.times(instance.durations, solution.assignment)
    true_starts = _starts_in_order(solution, order, durations)
    if starts is not None:
        for job in _differences(instance, starts, true_starts):
            machine = solution.assignment[job]
            yield (
                f"{instance.describe(job)} starts at {_written_time(starts, job)}, "
                f"but machine {machine + 1} is free at {_written_time(true_starts, job)}"
            )
    if ends is not None:
        true_ends = true_starts + durations
        for job in _differences(instance, ends, true_ends):
            true_end = _written_time(true_ends, job)
            yield f"{instance.describe(job)} ends at {true_end}, not {_written_time(ends, job)}"


def _starts_in_order(solution: Allocation, order: Array, durations: Array) -> Array:
    instance = solution.instance
    free_at = instance.times(solution.before_jobs, np.arange(instance.machines))
    counts = solution.job_counts
    stops = counts.cumsum()
    starts = np.empty_like(durations)
    for machine in indices_where(counts > 0):
        stop = stops[machine]
        jobs = order[stop - counts[machine] : stop]
        waits = np.concatenate((free_at[[machine]], durations[jobs[:-1]]))
        starts[jobs] = waits.cumsum()
    return starts


def _written_time(times: Array, job: int) -> str:
    time = times.item(job)
    if isinstance(time, float):
        return f"{time:.{FLOAT_DIGITS}g}"
    return str(time)


def _differences(instance: Instance, stated: Array, true: Array) -> list[int]:
    """Where the plan's numbers are not the true ones, beyond what floats may have rounded."""
    if instance.is_whole:
        return indices_where(stated != true)
    errors = np.abs(stated.astype(float) - true)
    return indices_where(errors > float(instance.rounding) * true)
