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
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.combine import combine
from makespan.solver.heuristics.lpt import lpt
from makespan.solver.heuristics.lpt_rev import lpt_rev
from makespan.solver.heuristics.slack import slack

MAX_TABLE_CELLS = 2**22  # 32 MB, and a few seconds for each capacity
_CELLS_PER_STEP = 2**16  # about a millisecond between looks at the clock

Step = tuple[Solution, int]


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


def ptas_steps(data: ProblemData, epsilon: float) -> Iterator[Step]:
    """The best plan so far and a lower bound, often, until they are within 1 + epsilon.

    No table is needed where a quick heuristic is already that close to the simple bound.
    """
    if not epsilon > 0:
        raise InputError("method 'ptas' needs a positive gap, its epsilon; 0.1 is a usual one")
    # The float 0.1 is a little more than the tenth that was meant. Keep to both.
    strict = min(Fraction(epsilon), Fraction(str(epsilon)))
    solution, bound = lpt(data), simple_bound(data)
    for heuristic in (slack, lpt_rev, combine):
        if solution.makespan > (1 + strict) * bound:
            yield solution, bound
            solution = best_of(solution, heuristic(data))
    yield from dual_approximation(data, strict, solution)


def dual_approximation(data: ProblemData, epsilon: Fraction, solution: Solution) -> Iterator[Step]:
    """The scheme itself, from any first plan."""
    bound = simple_bound(data)
    if solution.makespan <= (1 + epsilon) * bound:
        yield solution, bound
        return
    sizes = _rounded(data, epsilon, bound)
    if sizes is None:
        millionths = (solution.makespan - bound) * 10**6 // bound + 1
        raise InputError(
            f"method 'ptas' would need a table of more than {MAX_TABLE_CELLS:,} cells for a gap of "
            f"{float(epsilon):g}; it needs none from a gap of {millionths / 10**6}, "
            "and method 'exact' takes any gap"
        )
    yield solution, bound
    fitted = False
    # To rule out the capacity `decisive` would end the search, so every other try is that one.
    while bound <= (decisive := math.ceil(solution.makespan / (1 + epsilon)) - 1):
        capacity = (bound + decisive) // 2 if fitted else decisive
        packed = yield from _pack(data, sizes, capacity, (solution, bound))
        fitted = packed is not None
        solution, bound = (solution, capacity + 1) if packed is None else (packed, bound)
        yield solution, bound


def _rounded(data: ProblemData, epsilon: Fraction, bound: int) -> list[_Size] | None:
    """The sizes of the long jobs, shortest first; None if their table would be too large."""

    def longer_than(limit: Fraction) -> int:
        return bisect_left(data.durations, -min(int(limit), data.longest), key=neg)

    sizes, cells = [], 1
    stop = longer_than(epsilon * bound)
    while stop and cells <= MAX_TABLE_CELLS:
        duration = int(data.durations[stop - 1])
        start = longer_than((1 + epsilon) * duration)
        sizes.append(_Size(duration, range(start, stop), cells))
        cells, stop = cells * sizes[-1].radix, start
    return sizes if cells <= MAX_TABLE_CELLS else None


def _pack(
    data: ProblemData, sizes: list[_Size], capacity: int, pause: Step
) -> Generator[Step, None, Solution | None]:
    """A plan within (1 + epsilon) * capacity, or None if there is none within the capacity.

    Lay the machines end to end on a line, and the rounded jobs along it in some order; a job that
    would straddle two machines starts the next, which wastes room. Of two orders of the same jobs,
    the one that wastes less is never worse. So one number per cell will do: how much more room may
    be wasted, plus one, which leaves 0 for a cell that no order reaches.
    """
    work = sum(size.duration * len(size.jobs) for size in sizes)
    table = np.zeros(math.prod(size.radix for size in sizes), np.uint64)
    # A job wastes less than its own duration, so no order needs more room to spare than `work`.
    table[0] = spare = min(data.machines * capacity - work, work) + 1
    yield from (pause for _ in _fill(table, sizes, capacity))
    if not table[-1]:
        return None

    machine_of, loads = data.blank(), np.zeros(data.machines, np.int64)
    cell = len(table) - 1
    while cell:
        for size in sizes:
            placed, before = cell // size.stride % size.radix, cell - size.stride
            if placed and table[before]:
                end = work - size.duration + spare - int(table[before])
                waste = room if (room := -end % capacity) < size.duration else 0
                if int(table[before]) - waste == int(table[cell]):
                    break
        job, machine = size.jobs[placed - 1], (end + waste) // capacity
        machine_of[job] = machine
        loads[machine] += data.durations[job]
        cell, work = before, work - size.duration
        yield pause
    short = slice(sizes[0].jobs.stop if sizes else 0, None)
    _core.list_schedule(data.durations[short], loads, machine_of[short])
    return Solution(int(loads.max()), machine_of)


def _fill(table: Keys, sizes: list[_Size], capacity: int) -> Iterator[None]:
    """Extend the cells with one job placed, then those with two, and so on. Yields to pause."""
    level = [np.zeros((2, 1), np.uint64)]  # cells, above the work that each has placed
    while level:
        reached, level = np.concatenate(level, axis=1), []
        for first in range(0, reached.shape[1], _CELLS_PER_STEP):
            cells, work = reached[:, first : first + _CELLS_PER_STEP]
            spare = table[cells]
            room = (capacity - (work + (table[0] - spare)) % capacity) % capacity
            for size in sizes:
                waste = np.where(room < size.duration, room, 0)
                fits = (waste < spare) & (cells // size.stride % size.radix < len(size.jobs))
                after = cells[fits] + size.stride
                known = table[after]
                table[after] = np.maximum(known, (spare - waste)[fits])
                if (new := known == 0).any():
                    level.append(np.stack((after[new], work[fits][new] + size.duration)))
                yield
