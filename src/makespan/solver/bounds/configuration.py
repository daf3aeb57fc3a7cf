"""Gilmore and Gomory's configuration LP: how many machines, in fractions, a capacity needs.

HiGHS solves it in floating point, which proves nothing. Its duals only suggest a weight for each
job and cut. They are rounded to a `Leaf`, and the pricing problem checks that in integers.
"""

from collections.abc import Generator, Iterable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from makespan.model.arrays import Floats, Times
from makespan.solver.bounds.bin_packing import BinPacking, Cut, Leaf, Pattern
from makespan.solver.bounds.highs import load_highs, run_highs
from makespan.solver.bounds.pricing import Pricing

TOLERANCE = 1e-6  # for a number of machines that counts as whole
_SCALE = 2**28  # the weight of a whole machine; the pricing table holds it without rounding
_LARGEST_DUAL = 256  # keeps weights within what the pricing takes
_MOST_PATTERNS = 100_000  # keeps the LP within about 100 MB
# Pricing at a point this near to the best duals so far damps their swings (Wentges). Where that
# finds no useful pattern, the point moves to the LP's own duals in two steps.
_SMOOTHING = 0.7
# The simplex iterations times rows in one slice, which is a few milliseconds, and their least.
_SLICE_PIVOT_ROWS, _LEAST_PIVOTS = 100_000, 50
_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex strategies
_DEVEX = 1  # the dual simplex prices by this, as steepest edge is dear to set up at each node


class Entries(NamedTuple):
    """Patterns as a sparse matrix: pattern `column[e]` has `jobs[e]` jobs of `kind[e]`."""

    column: Times
    kind: Times
    jobs: Times

    @classmethod
    def of(cls, patterns: list[Pattern]) -> "Entries":
        kind, jobs = np.fromiter(chain.from_iterable(chain(*patterns)), np.int64).reshape(-1, 2).T
        return cls(np.arange(len(patterns)).repeat(list(map(len, patterns))), kind, jobs)

    def sums(self, values: Any) -> Any:
        """For each pattern, the sum over its jobs of a value, or a row of values, for each kind."""
        starts = np.flatnonzero(np.diff(self.column, prepend=-1))
        return np.add.reduceat((values[self.kind].T * self.jobs).T, starts)


class Saved(NamedTuple):
    """A point in a master's history. Since then, rows and columns have only been appended."""

    problem: BinPacking
    cuts: int
    is_barred: Any
    basis: Any


class Master:
    """The restricted master problem: the LP over the patterns found so far.

    Its first columns are single jobs. They need not be patterns, and keep the LP feasible.

    Attributes:
        members: For each kind and cut, how many members of the cut one such job is.
        needed: The machines that the last solution uses.
        has_failed: Whether HiGHS has broken down, or the LP has grown too large.
    """

    has_failed = False

    def __init__(self, problem: BinPacking, pricing: Pricing, patterns: Iterable[Pattern]) -> None:
        highspy = load_highs()
        self.problem, self.pricing, self.needed = problem, pricing, np.inf
        self.patterns: list[Pattern] = []
        self._known: set[Pattern] = set()
        self._entries = Entries(*np.empty((3, 0), np.int64))
        self._is_barred = np.empty(0, bool)
        self._status, self._strategy = highspy.HighsModelStatus, _DUAL
        self._highs: Any = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_scale_strategy", 0)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        kinds = len(problem.sizes)
        self.members = np.empty((kinds, 0), np.int64)
        # Row 0 and column 0 see to it that no machine is left empty where that is forbidden.
        self._kind_rows, self._cut_rows = np.arange(1, kinds + 1), np.empty(0, np.int64)
        self._bounds = self._row_bounds()
        self._highs.addRows(kinds + 1, *self._bounds, 0, [], [], [])
        self._highs.addCol(2, 0, np.inf, 1, [0], [1])
        self.add(((kind, 1),) for kind in range(kinds))
        self.add(patterns)
        self._bar(self._unusable())

    def add(self, patterns: Iterable[Pattern]) -> int:
        """Returns how many were new."""
        new = [one for one in dict.fromkeys(patterns) if one and one not in self._known]
        if not new:
            return 0
        entries, count = Entries.of(new), len(new)
        parts = [(entries.column, self._kind_rows[entries.kind], entries.jobs)]
        if self.problem.least_count:
            whole = np.flatnonzero(entries.sums(self.problem.counts) >= self.problem.least_count)
            parts.append((whole, np.zeros_like(whole), np.ones_like(whole)))
        if len(self._cut_rows):
            pairs = entries.sums(self.members) // 2
            column, cut = pairs.nonzero()
            parts.append((column, self._cut_rows[cut], pairs[column, cut]))
        column, row, value = map(np.concatenate, zip(*parts, strict=True))
        order = column.argsort(kind="stable")
        matrix = len(order), column[order].searchsorted(np.arange(count)), row[order], value[order]
        self._highs.addCols(count, np.ones(count), np.zeros(count), np.full(count, np.inf), *matrix)
        entries = entries._replace(column=entries.column + len(self.patterns))
        self._entries = Entries(*map(np.concatenate, zip(self._entries, entries, strict=True)))
        self._is_barred = np.append(self._is_barred, np.zeros(count, bool))
        self._known.update(new)
        self.patterns += new
        return count

    def add_cuts(self, members: Times) -> None:
        """Add a cut for each column of `members`."""
        pairs, count = (self._entries.sums(members) // 2).T, members.shape[1]
        cut, column = pairs.nonzero()
        self._cut_rows = np.append(self._cut_rows, self._highs.getNumRow() + np.arange(count))
        self.members = np.hstack((self.members, members))
        bounds = np.full(count, -np.inf), self.problem.demand @ members // 2
        starts = cut.searchsorted(np.arange(count))
        self._highs.addRows(count, *bounds, len(cut), starts, column + 1, pairs[cut, column])
        self._strategy = _DUAL

    def change(self, problem: BinPacking) -> None:
        """Go on with a problem that has the same kinds."""
        self.problem, self._strategy = problem, _DUAL
        self._set_row_bounds()
        self._bar(self._unusable())

    def merge(self, first: int, second: int) -> None:
        """Go on with `problem.together(first, second)`."""
        new, holders = len(self.problem.sizes), self._holding(first, second) & ~self._is_barred
        self.problem = self.problem.together(first, second)
        self._kind_rows = np.append(self._kind_rows, self._highs.getNumRow())
        self._highs.addRow(1, 1, 0, [], [])
        self.members = np.vstack((self.members, self.members[first] + self.members[second]))
        merged: list[Pattern] = [((new, 1),)]
        for at in np.flatnonzero(holders).tolist():
            left = ((k, jobs - (k == first) - (k == second)) for k, jobs in self.patterns[at])
            merged.append((*(pair for pair in left if pair[1]), (new, 1)))
        self.add(merged)
        self.change(self.problem)

    def save(self) -> Saved:
        """The point that `restore` goes back to."""
        return Saved(self.problem, len(self._cut_rows), self._is_barred, self._highs.getBasis())

    def restore(self, saved: Saved) -> None:
        """Undo all that was added or changed since `saved`, which ends any later `Saved`."""
        self.problem, cuts, is_barred, basis = saved
        highs, kinds, kept = self._highs, len(self.problem.sizes), len(is_barred)
        self._kind_rows, self._cut_rows = self._kind_rows[:kinds], self._cut_rows[:cuts]
        self.members = self.members[:kinds, :cuts]
        end = self._entries.column.searchsorted(kept)
        self._entries = Entries(*(array[:end] for array in self._entries))
        self._known.difference_update(self.patterns[kept:])
        del self.patterns[kept:]
        columns = np.arange(kept + 1, highs.getNumCol())
        rows = np.arange(1 + len(self._kind_rows) + len(self._cut_rows), highs.getNumRow())
        highs.deleteCols(len(columns), columns)
        highs.deleteRows(len(rows), rows)
        self._is_barred = self._is_barred[:kept]
        self._bar(is_barred)
        self._set_row_bounds()
        highs.setBasis(basis)

    def copy(self) -> "Master":
        """Another master with the same patterns and solution. This one must have no cuts."""
        other = Master(self.problem, Pricing(), self.patterns)
        other._highs.setBasis(self._highs.getBasis())
        other.needed = self.needed
        return other

    @property
    def suffices(self) -> bool:
        """Whether the last solution needs no more machines than there are."""
        return bool(self.needed <= self.problem.machines + TOLERANCE)

    def usage(self) -> list[tuple[float, Pattern]]:
        """The patterns in the last solution, the most used first.

        Whatever HiGHS returns, the amounts are finite and no pattern is barred. That they cover the
        jobs is not checked.
        """
        amounts = np.array(self._highs.getSolution().col_value[1:])
        used = np.flatnonzero(
            (amounts > TOLERANCE) & (amounts < np.inf) & ~self._is_barred
        ).tolist()
        return sorted(((amounts.item(at), self.patterns[at]) for at in used), reverse=True)

    def refute(self) -> Generator[int, None, Leaf | None]:
        """Add patterns until the machines are enough, or else proven too few.

        None proves nothing. `suffices` then tells whether the LP has a solution to go on from.
        """
        problem = self.problem
        if (too_long := (problem.sizes > problem.capacity) & (problem.demand > 0)).any():
            return Leaf(too_long.astype(np.int64))
        centre, best = None, 0.0  # the duals with the best bound so far, at first the durations
        if not len(self._cut_rows) and self.needed == np.inf:
            centre = problem.sizes / max(1, problem.capacity)
            best = float(centre @ problem.demand)
        while len(self.patterns) <= _MOST_PATTERNS and (yield from self._solve()):
            self.needed = self._highs.getObjectiveValue()
            if self.suffices:
                return None
            row_duals = np.array(self._highs.getSolution().row_dual)
            duals = row_duals[np.append(self._kind_rows, self._cut_rows)]
            duals = np.nan_to_num(duals).clip(-_LARGEST_DUAL, _LARGEST_DUAL)
            for smoothing in (_SMOOTHING, _SMOOTHING / 2, 0) if centre is not None else (0,):
                point = duals + smoothing * (centre - duals) if smoothing else duals
                leaf = self._rounded(point)
                found = yield from self.pricing.counterexamples(problem, leaf)
                if not found:
                    return leaf
                if self.pricing.machines_needed > best:
                    centre, best = point, self.pricing.machines_needed
                if self.add(found):
                    break
            else:
                return None
            self._strategy = _PRIMAL
        self.needed, self.has_failed = np.inf, True
        return None

    def _rounded(self, duals: Floats) -> Leaf:
        weights, kinds = (duals * _SCALE).round().astype(np.int64), len(self._kind_rows)
        cuts = []
        for cut in np.flatnonzero(weights[kinds:] < 0).tolist():
            held = np.flatnonzero(self.members[:, cut])
            members = zip(held.tolist(), self.members[held, cut].tolist(), strict=True)
            cuts.append(Cut(tuple(members), -weights.item(kinds + cut)))
        return Leaf(weights[:kinds], tuple(cuts))

    def _holding(self, first: int, second: int) -> Any:
        """Whether each pattern has a job of the one kind and another job of the other."""
        column, kind, jobs = self._entries
        held = np.zeros((2, len(self.patterns)), bool)
        held[0, column[kind == first]] = True
        held[1, column[(kind == second) & (jobs > (first == second))]] = True
        return held[0] & held[1]

    def _unusable(self) -> Any:
        problem, entries = self.problem, self._entries
        loads = entries.sums(problem.sizes)
        is_barred = (loads > problem.capacity) | (loads < problem.least_load())
        is_barred[entries.column[entries.jobs > problem.demand[entries.kind]]] = True
        for first, second in problem.conflicts:
            if problem.demand[first] and problem.demand[second]:
                is_barred |= self._holding(first, second)
        return is_barred & (np.bincount(entries.column, entries.jobs) > 1)

    def _bar(self, is_barred: Any) -> None:
        changed = np.flatnonzero(is_barred != self._is_barred)
        upper = np.where(is_barred[changed], 0, np.inf)
        self._highs.changeColsBounds(len(changed), changed + 1, np.zeros(len(changed)), upper)
        self._is_barred = is_barred

    def _row_bounds(self) -> Floats:
        problem, rows = self.problem, 1 + len(self._kind_rows) + len(self._cut_rows)
        lower, upper = np.full(rows, -np.inf), np.full(rows, np.inf)
        lower[0] = problem.machines if problem.least_count else -np.inf
        lower[self._kind_rows] = problem.demand
        if problem.least_count:  # otherwise a job may be covered twice, which is faster
            upper[self._kind_rows] = problem.demand
        upper[self._cut_rows] = problem.demand @ self.members // 2
        return np.stack((lower, upper))

    def _set_row_bounds(self) -> None:
        before, self._bounds = self._bounds, self._row_bounds()
        is_changed = np.ones(self._bounds.shape[1], bool)
        kept = min(before.shape[1], len(is_changed))
        is_changed[:kept] = (before[:, :kept] != self._bounds[:, :kept]).any(axis=0)
        for row in np.flatnonzero(is_changed).tolist():
            self._highs.changeRowBounds(row, *self._bounds[:, row])

    def _solve(self) -> Generator[int, None, bool]:
        """Run the simplex method, a few milliseconds at a time."""
        pivots = max(_LEAST_PIVOTS, _SLICE_PIVOT_ROWS // len(self._kind_rows))
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._highs.setOptionValue("simplex_strategy", self._strategy)
        while run_highs(self._highs):
            status = self._highs.getModelStatus()
            yield 0
            if status != self._status.kIterationLimit:
                return bool(status == self._status.kOptimal)
        return False
