"""The polynomial-time approximation scheme of Hochbaum and Shmoys (1987): dual approximation.

A job is long if it passes epsilon times a lower bound. Long jobs are rounded down, each by a
factor of at most 1 + epsilon, to a number of sizes that depends on epsilon alone. A dynamic
program then decides whether the rounded jobs fit m machines of some capacity. If not, the optimum
is above that capacity. If so, the true jobs pass it by a factor of at most 1 + epsilon, and the
short ones, each put on the least loaded machine, keep to that too. A bisection does the rest.
"""

import math
from bisect import bisect_left
from collections.abc import Generator, Iterator
from fractions import Fraction
from operator import neg
from typing import NamedTuple

import numpy as np

import makespan._core as _core
from makespan.model.arrays import Keys
from makespan.model.errors import InputError
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution, best_of
from makespan.model.support import PLAIN_ONLY
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.combine import combine
from makespan.solver.heuristics.lpt import lpt
from makespan.solver.heuristics.lpt_rev import lpt_rev
from makespan.solver.heuristics.slack import slack

MAX_TABLE_CELLS = 2**22  # 32 MB, and a few seconds for each capacity
_CELLS_PER_STEP = 2**16  # about a millisecond between looks at the clock


class Approximation(NamedTuple):
    """The best plan so far, and a lower bound."""

    solution: Solution
    bound: int


class _Size(NamedTuple):
    """Consecutive long jobs that are rounded to one duration.

    A cell of the table says how many jobs of each size are placed, in mixed radix: `stride` is
    the weight of this size's digit.
    """

    duration: int
    jobs: range
    stride: int

    @property
    def radix(self) -> int:
        return len(self.jobs) + 1


def ptas_steps(data: ProblemData, epsilon: float) -> Iterator[Approximation]:
    """The best plan so far and a lower bound, often, until they are within 1 + epsilon.

    No table is needed where a quick heuristic is already that close to the simple bound.
    """
    if not epsilon > 0:
        raise InputError("method 'ptas' needs a positive gap, its epsilon; 0.1 is a usual one")
    # The float 0.1 is a little more than the tenth that was meant. Keep to both.
    strict = min(Fraction(epsilon), Fraction(str(epsilon)))
    solution = lpt(data)
    bound = simple_bound(data)
    for heuristic in (slack, lpt_rev, combine):
        if solution.makespan > (1 + strict) * bound:
            yield Approximation(solution, bound)
            solution = best_of(solution, heuristic(data))
    yield from dual_approximation(data, strict, solution)


def dual_approximation(
    data: ProblemData, epsilon: Fraction, solution: Solution
) -> Iterator[Approximation]:
    """The scheme itself, from any first plan."""
    PLAIN_ONLY.require(data)
    bound = simple_bound(data)
    if solution.makespan <= (1 + epsilon) * bound:
        yield Approximation(solution, bound)
        return
    sizes = _rounded(data, epsilon, bound)
    if sizes is None:
        millionths = (solution.makespan - bound) * 10**6 // bound + 1
        raise InputError(
            f"method 'ptas' would need a table of more than {MAX_TABLE_CELLS:,} cells for a gap of "
            f"{float(epsilon):g}; it needs none from a gap of {millionths / 10**6}, "
            "and method 'exact' takes any gap"
        )
    yield Approximation(solution, bound)
    has_just_fitted = False
    while True:
        # To rule out this capacity would end the search, so at least every other try is this one.
        decisive = math.ceil(solution.makespan / (1 + epsilon)) - 1
        if bound > decisive:
            return
        capacity = (bound + decisive) // 2 if has_just_fitted else decisive
        packed = yield from _pack(data, sizes, capacity, Approximation(solution, bound))
        has_just_fitted = packed is not None
        if packed is None:
            bound = capacity + 1
        else:
            solution = packed
        yield Approximation(solution, bound)


def _rounded(data: ProblemData, epsilon: Fraction, bound: int) -> list[_Size] | None:
    """The sizes of the long jobs, shortest first; None if their table would be too large."""

    def jobs_longer_than(limit: Fraction) -> int:
        duration = min(int(limit), data.longest)
        return bisect_left(data.durations, -duration, key=neg)

    sizes = []
    cells = 1
    stop = jobs_longer_than(epsilon * bound)
    while stop > 0:
        duration = data.durations.item(stop - 1)
        start = jobs_longer_than((1 + epsilon) * duration)
        size = _Size(duration, range(start, stop), stride=cells)
        sizes.append(size)
        cells *= size.radix
        if cells > MAX_TABLE_CELLS:
            return None
        stop = start
    return sizes


def _pack(
    data: ProblemData, sizes: list[_Size], capacity: int, so_far: Approximation
) -> Generator[Approximation, None, Solution | None]:
    """A plan within (1 + epsilon) * capacity, or None if there is none within the capacity.

    Lay the machines end to end on a line, and the rounded jobs along it in some order; a job that
    would straddle two machines starts the next, which wastes room. Of two orders of the same jobs,
    the one that wastes less is never worse. So one number per cell will do: how much more room may
    be wasted, plus one, which leaves 0 for a cell that no order reaches.

    It yields `so_far` wherever the search may be stopped.
    """
    work = sum(size.duration * len(size.jobs) for size in sizes)
    table = np.zeros(math.prod(size.radix for size in sizes), np.uint64)
    # A job wastes less than its own duration, so no order needs more room to spare than `work`.
    table[0] = min(data.machines * capacity - work, work) + 1
    for _ in _fill(table, sizes, capacity):
        yield so_far
    if table[-1] == 0:
        return None

    # Walk back from the cell that has all long jobs, taking off the job that was placed last.
    machine_of = data.blank()
    loads = np.zeros(data.machines, np.int64)
    cell = len(table) - 1
    while cell > 0:
        size, job, start = _last_placed(table, sizes, capacity, cell, work)
        machine = start // capacity
        machine_of[job] = machine
        loads[machine] += data.durations[job]
        cell -= size.stride
        work -= size.duration
        yield so_far

    long_jobs = sum(len(size.jobs) for size in sizes)
    _core.list_schedule(data.durations[long_jobs:], loads, machine_of[long_jobs:])
    return Solution(int(loads.max()), machine_of)


def _last_placed(
    table: Keys, sizes: list[_Size], capacity: int, cell: int, work: int
) -> tuple[_Size, int, int]:
    """The last job of a best order for a cell: its size, itself, and where on the line it starts.

    `work` is the rounded length of all the cell's jobs.
    """
    for size in sizes:
        placed = cell // size.stride % size.radix
        if placed == 0:
            continue
        spare_before = table.item(cell - size.stride)
        if spare_before == 0:
            continue
        wasted_before = table.item(0) - spare_before
        end_before = work - size.duration + wasted_before
        room = -end_before % capacity
        waste = room if room < size.duration else 0
        if spare_before - waste == table.item(cell):
            return size, size.jobs[placed - 1], end_before + waste
    raise AssertionError("each cell was reached from another")


def _fill(table: Keys, sizes: list[_Size], capacity: int) -> Iterator[None]:
    """Extend the cells with one job placed, then those with two, and so on. Yields to pause."""
    # Each array has cells in its first row, and the work that each has placed in its second.
    newly_reached = [np.zeros((2, 1), np.uint64)]
    while newly_reached:
        reached = np.concatenate(newly_reached, axis=1)
        newly_reached = []
        for first in range(0, reached.shape[1], _CELLS_PER_STEP):
            cells, work = reached[:, first : first + _CELLS_PER_STEP]
            spare = table[cells]
            end = work + (table[0] - spare)
            room = (capacity - end % capacity) % capacity
            for size in sizes:
                waste = np.where(room < size.duration, room, 0)
                placed = cells // size.stride % size.radix
                fits = (waste < spare) & (placed < len(size.jobs))
                next_cells = cells[fits] + size.stride
                known = table[next_cells]
                table[next_cells] = np.maximum(known, (spare - waste)[fits])
                is_new = known == 0
                if is_new.any():
                    next_work = work[fits][is_new] + size.duration
                    newly_reached.append(np.stack((next_cells[is_new], next_work)))
                yield
