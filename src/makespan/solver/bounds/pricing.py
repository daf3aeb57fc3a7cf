"""Checks weights as evidence against a bin packing, and finds the patterns that defeat them.

The search is explained in `cpp/bounds/knapsack.hpp`.
"""

from collections.abc import Generator

from makespan._core import Knapsack, Outcome
from makespan.solver.bounds.bin_packing import BinPacking, Leaf, Pattern

_SLICE = 2_000_000  # work, as the search counts it: about two milliseconds
# A finer table costs more to fill, and saves search. Its size follows the search's work, between
# these numbers of 4-byte cells.
_FEWEST_CELLS, _MOST_CELLS = 2**14, 2**23
# A search that has cost this many times the cells, and a few slices, begins again on a table that
# is so many times larger.
_PATIENCE, _PATIENT_SLICES, _JUMP = 16, 4, 8


class Pricing:
    """The pricing problem. One object serves many bin packings in turn, and keeps its table.

    Attributes:
        machines_needed: The lower bound that the last weights gave, in fractions of a machine.
    """

    def __init__(self) -> None:
        self._knapsack, self._cells = Knapsack(), _FEWEST_CELLS
        self.machines_needed = 0.0

    def counterexamples(
        self, problem: BinPacking, leaf: Leaf
    ) -> Generator[int, None, list[Pattern]]:
        """Patterns that are worth more than the leaf claims. With none, it refutes the problem."""
        total = problem.total(leaf.weights)
        for members, weight in leaf.cuts:
            total -= weight * (sum(problem.demand.item(kind) * n for kind, n in members) // 2)
        threshold, self.machines_needed = (total - 1) // problem.machines, 0.0
        if problem.least_load() > problem.capacity:
            return []
        if threshold < 0 and problem.least_load() == problem.least_count == 0:
            return [()]
        knapsack = self._knapsack
        self._start(problem, leaf, threshold)
        while knapsack.run(_SLICE) is Outcome.RUNNING:
            yield 0
            is_slow = knapsack.spent()[1] > _PATIENCE * self._cells + _PATIENT_SLICES * _SLICE
            if is_slow and self._cells < _MOST_CELLS:
                self._cells = min(_MOST_CELLS, _JUMP * self._cells)
                self._start(problem, leaf, threshold)
        table, search = knapsack.spent()
        if search > 2 * table and self._cells < _PATIENCE * table:  # else it is exact already
            self._cells = min(_MOST_CELLS, 2 * self._cells)
        elif 4 * search < table:
            self._cells = max(_FEWEST_CELLS, self._cells * 3 // 4)
        self.machines_needed = total / max(1, knapsack.bound())
        return list(map(tuple, knapsack.patterns()))

    def _start(self, problem: BinPacking, leaf: Leaf, threshold: int) -> None:
        jobs = problem.sizes, problem.counts, problem.demand
        loads = problem.least_load(), problem.capacity
        self._knapsack.pose(*jobs, *loads, problem.least_count, problem.most_count)
        self._knapsack.add_conflicts(problem.conflicts)
        for cut in leaf.cuts:
            self._knapsack.add_cut(*cut)
        self._knapsack.start(leaf.weights, threshold, self._cells)
