"""Checks weights as evidence against a bin packing, and finds the patterns that defeat them.

In any packing, some machine holds jobs that are worth at least the mean over all machines. So if no
set of jobs that fits on a machine is worth that much, there is no packing. The search for such a
set is a knapsack problem, which `cpp/bounds/knapsack.hpp` solves exactly.
"""

from collections.abc import Generator

from makespan._core import Knapsack, Outcome
from makespan.solver.bounds.bin_packing import BinPacking, Leaf, Pattern

_SLICE = 2_000_000  # work, as the search counts it: about two milliseconds
# A finer table costs more to fill, and saves search. Its size follows the search's work, between
# these numbers of 4-byte cells.
_FEWEST_CELLS = 2**14
_MOST_CELLS = 2**23
# A search is slow once it has cost this many times the cells, and a few slices.
_PATIENCE = 16
_PATIENT_SLICES = 4
# It then begins again on a table that is this many times larger.
_RESTART_GROWTH = 8


class Pricing:
    """The pricing problem. One object serves many bin packings in turn, and keeps its table.

    Attributes:
        machines_needed: The lower bound that the last weights gave, in fractions of a machine.
    """

    def __init__(self) -> None:
        self._knapsack = Knapsack()
        self._cells = _FEWEST_CELLS
        self.machines_needed = 0.0

    def counterexamples(
        self, problem: BinPacking, leaf: Leaf
    ) -> Generator[int, None, list[Pattern]]:
        """Patterns that are worth more than the leaf claims. With none, it refutes the problem."""
        self.machines_needed = 0.0
        total = leaf.worth_of_all(problem)
        claimed = (total - 1) // problem.machines  # the most that is still below the mean
        least_load = problem.least_load()
        if least_load > problem.capacity:
            return []
        may_be_empty = least_load == 0 and problem.least_count == 0
        if may_be_empty and claimed < 0:  # the kernel does not try the empty pattern
            return [()]

        self._start(problem, leaf, claimed)
        while self._knapsack.run(_SLICE) is Outcome.RUNNING:
            yield 0
            if self._is_slow() and self._cells < _MOST_CELLS:
                self._cells = min(_MOST_CELLS, _RESTART_GROWTH * self._cells)
                self._start(problem, leaf, claimed)
        self._resize_table()
        self.machines_needed = total / max(1, self._knapsack.bound())
        return [tuple(pattern) for pattern in self._knapsack.patterns()]

    def _start(self, problem: BinPacking, leaf: Leaf, claimed: int) -> None:
        self._knapsack.pose(
            problem.sizes,
            problem.counts,
            problem.demand,
            problem.least_load(),
            problem.capacity,
            problem.least_count,
            problem.most_count,
        )
        self._knapsack.add_conflicts(problem.conflicts)
        for cut in leaf.cuts:
            self._knapsack.add_cut(cut.members, cut.weight)
        self._knapsack.start(leaf.weights, claimed, self._cells)

    def _is_slow(self) -> bool:
        _, search_work = self._knapsack.spent()
        return search_work > _PATIENCE * self._cells + _PATIENT_SLICES * _SLICE

    def _resize_table(self) -> None:
        """Move the next table toward the size at which it costs about as much as the search."""
        table_work, search_work = self._knapsack.spent()
        # A table that used few of its cells is exact already.
        could_be_finer = self._cells < _PATIENCE * table_work
        if search_work > 2 * table_work and could_be_finer:
            self._cells = min(_MOST_CELLS, 2 * self._cells)
        elif 4 * search_work < table_work:
            self._cells = max(_FEWEST_CELLS, self._cells * 3 // 4)
