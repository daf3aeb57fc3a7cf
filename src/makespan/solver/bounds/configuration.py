"""Gilmore and Gomory's configuration LP: how many machines, in fractions, a capacity needs.

The LP has a column for each pattern, and covers the jobs with as few patterns as it can. HiGHS
solves it in floating point, which proves nothing. Its duals only suggest a weight for each job and
cut. They are rounded to a `Leaf`, and the pricing problem checks that in integers. So whatever
HiGHS returns, no false refutation can come of it.
"""

from collections.abc import Generator, Iterable
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Floats, Mask, Times
from makespan.solver.bounds.bin_packing import BinPacking, Cut, Leaf, Pattern
from makespan.solver.bounds.highs import load_highs, run_highs
from makespan.solver.bounds.pattern_matrix import PatternMatrix
from makespan.solver.bounds.pricing import Pricing

TOLERANCE = 1e-6  # for a number of machines that counts as whole
_SCALE = 2**28  # the weight of a whole machine; the pricing table holds it without rounding
_LARGEST_DUAL = 256  # keeps weights within what the pricing takes
_MOST_PATTERNS = 100_000  # keeps the LP within about 100 MB
# Pricing at a point near to the best duals so far damps their swings (Wentges). Where that finds
# no useful pattern, the point moves to the LP's own duals, at 0.
_SMOOTHINGS = (0.7, 0.35, 0.0)
# The simplex iterations times rows in one slice, which is a few milliseconds, and their least.
_SLICE_PIVOT_ROWS = 100_000
_LEAST_PIVOTS = 50

# HiGHS's simplex strategies. The dual suits new rows or bounds, and the primal new columns.
_DUAL = 1
_PRIMAL = 4
_DEVEX = 1  # the dual simplex prices by this, as steepest edge is dear to set up at each node

# Where no machine may be left empty, this row asks for as many patterns as there are machines.
_MACHINE_ROW = 0
# Column 0 can stand in for a pattern in that row, at a higher cost, which keeps the LP feasible.
_STAND_IN_COST = 2
_FIRST_PATTERN_COLUMN = 1


class UsedPattern(NamedTuple):
    """A pattern of the LP's solution, and the number of machines, in fractions, that have it."""

    amount: float
    pattern: Pattern


class MasterSnapshot(NamedTuple):
    """A point in a master's history. Since then, rows and columns have only been appended."""

    problem: BinPacking
    cuts: int
    is_barred: Mask
    basis: object


class Master:
    """The restricted master problem: the LP over the patterns found so far.

    It has a row for each kind and each cut. Its first patterns are single jobs, which keep it
    feasible even where they are not allowed. Any other pattern that the current problem does not
    allow stays in the LP, but is *barred*: its upper bound is 0.

    Attributes:
        members: For each kind and cut, how many members of the cut one such job is.
        needed: The machines that the last solution uses.
        has_failed: Whether HiGHS has broken down, or the LP has grown too large.
    """

    def __init__(self, problem: BinPacking, pricing: Pricing, patterns: Iterable[Pattern]) -> None:
        kinds = len(problem.sizes)
        self.problem = problem
        self.pricing = pricing
        self.patterns: list[Pattern] = []
        self.members = np.empty((kinds, 0), np.int64)
        self.needed = np.inf
        self.has_failed = False
        self._known: set[Pattern] = set()
        self._matrix = PatternMatrix(*np.empty((3, 0), np.int64))
        self._is_barred: Mask = np.empty(0, bool)
        self._kind_rows = np.arange(1, kinds + 1)
        self._cut_rows = np.empty(0, np.int64)
        self._strategy = _DUAL

        highspy = load_highs()
        self._statuses = highspy.HighsModelStatus
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_scale_strategy", 0)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self._lower, self._upper = self._row_bounds()
        self._highs.addRows(self._row_count, self._lower, self._upper, 0, [], [], [])
        self._highs.addCol(_STAND_IN_COST, 0, np.inf, 1, [_MACHINE_ROW], [1])
        self.add(_single_job(kind) for kind in range(kinds))
        self.add(patterns)
        self._bar(self._unusable())

    @property
    def suffices(self) -> bool:
        """Whether the last solution needs no more machines than there are."""
        return bool(self.needed <= self.problem.machines + TOLERANCE)

    @property
    def cut_count(self) -> int:
        """The number of cuts in the LP."""
        return len(self._cut_rows)

    def add(self, patterns: Iterable[Pattern]) -> int:
        """Add a column for each pattern that is new, and return how many those were."""
        new = [one for one in dict.fromkeys(patterns) if one and one not in self._known]
        if not new:
            return 0
        matrix = PatternMatrix.of(new)
        self._add_columns(matrix, len(new))
        self._matrix = self._matrix.followed_by(matrix, len(self.patterns))
        self._is_barred = np.append(self._is_barred, np.zeros(len(new), bool))
        self._known.update(new)
        self.patterns += new
        return len(new)

    def add_cuts(self, members: Times) -> None:
        """Add a cut for each column of `members`."""
        count = members.shape[1]
        new_rows = self._highs.getNumRow() + np.arange(count)
        self._cut_rows = np.append(self._cut_rows, new_rows)
        self.members = np.hstack((self.members, members))

        pairs = (self._matrix.sums(members) // 2).T  # in each pattern, with a row for each cut
        cut, pattern = pairs.nonzero()
        lower = np.full(count, -np.inf)
        upper = self.problem.demand @ members // 2
        starts = cut.searchsorted(np.arange(count))
        columns = pattern + _FIRST_PATTERN_COLUMN
        self._highs.addRows(count, lower, upper, len(cut), starts, columns, pairs[cut, pattern])
        self._strategy = _DUAL

    def change(self, problem: BinPacking) -> None:
        """Go on with a problem that has the same kinds."""
        self.problem = problem
        self._strategy = _DUAL
        self._set_row_bounds()
        self._bar(self._unusable())

    def merge(self, first: int, second: int) -> None:
        """Go on with `problem.together(first, second)`."""
        new_kind = len(self.problem.sizes)
        has_both = self._holding(first, second) & ~self._is_barred
        self.problem = self.problem.together(first, second)
        self._kind_rows = np.append(self._kind_rows, self._highs.getNumRow())
        self._highs.addRow(1, 1, 0, [], [])
        self.members = np.vstack((self.members, self.members[first] + self.members[second]))

        new_patterns = [_single_job(new_kind)]
        for index in np.flatnonzero(has_both).tolist():
            new_patterns.append(_merged(self.patterns[index], first, second, new_kind))
        self.add(new_patterns)
        self.change(self.problem)

    def save(self) -> MasterSnapshot:
        """The point that `restore` goes back to."""
        return MasterSnapshot(self.problem, self.cut_count, self._is_barred, self._highs.getBasis())

    def restore(self, saved: MasterSnapshot) -> None:
        """Undo all that was added or changed since `saved`. No later snapshot stays valid."""
        kinds = len(saved.problem.sizes)
        patterns = len(saved.is_barred)
        self.problem = saved.problem
        self._kind_rows = self._kind_rows[:kinds]
        self._cut_rows = self._cut_rows[: saved.cuts]
        self.members = self.members[:kinds, : saved.cuts]
        self._matrix = self._matrix.first(patterns)
        self._is_barred = self._is_barred[:patterns]
        self._known.difference_update(self.patterns[patterns:])
        del self.patterns[patterns:]

        later_columns = np.arange(_FIRST_PATTERN_COLUMN + patterns, self._highs.getNumCol())
        later_rows = np.arange(self._row_count, self._highs.getNumRow())
        self._highs.deleteCols(len(later_columns), later_columns)
        self._highs.deleteRows(len(later_rows), later_rows)
        self._bar(saved.is_barred)
        self._set_row_bounds()
        self._highs.setBasis(saved.basis)

    def copy(self) -> "Master":
        """Another master with the same patterns and solution. This one must have no cuts."""
        other = Master(self.problem, Pricing(), self.patterns)
        other._highs.setBasis(self._highs.getBasis())
        other.needed = self.needed
        return other

    def usage(self) -> list[UsedPattern]:
        """The patterns in the last solution, the most used first.

        Whatever HiGHS returns, the amounts are finite and no pattern is barred. That they cover the
        jobs is not checked.
        """
        amounts = np.array(self._highs.getSolution().col_value[_FIRST_PATTERN_COLUMN:])
        is_used = (amounts > TOLERANCE) & (amounts < np.inf) & ~self._is_barred
        indices = np.flatnonzero(is_used).tolist()
        used = [UsedPattern(amounts.item(index), self.patterns[index]) for index in indices]
        return sorted(used, reverse=True)

    def refute(self) -> Generator[int, None, Leaf | None]:
        """Add patterns until the machines are enough, or else proven too few.

        None proves nothing. `suffices` then tells whether the LP has a solution to go on from.
        """
        problem = self.problem
        is_too_long = (problem.sizes > problem.capacity) & (problem.demand > 0)
        if is_too_long.any():
            return Leaf(is_too_long.astype(np.int64))

        # The duals that have given the best bound so far. For a new LP, the sizes will do.
        best_duals = None
        best_bound = 0.0
        if self.cut_count == 0 and self.needed == np.inf:
            best_duals = problem.sizes / max(1, problem.capacity)
            best_bound = float(best_duals @ problem.demand)

        while len(self.patterns) <= _MOST_PATTERNS:
            is_solved = yield from self._solve()
            if not is_solved:
                break
            self.needed = self._highs.getObjectiveValue()
            if self.suffices:
                return None
            duals = self._duals()
            for smoothing in (0.0,) if best_duals is None else _SMOOTHINGS:
                point = duals
                if best_duals is not None:
                    point = duals + smoothing * (best_duals - duals)
                leaf = self._rounded(point)
                found = yield from self.pricing.counterexamples(problem, leaf)
                if not found:
                    return leaf
                if self.pricing.machines_needed > best_bound:
                    best_duals = point
                    best_bound = self.pricing.machines_needed
                if self.add(found) > 0:
                    break
            else:  # even the LP's own duals gave no new pattern, so it cannot get further
                return None
            self._strategy = _PRIMAL
        self.needed = np.inf
        self.has_failed = True
        return None

    @property
    def _row_count(self) -> int:
        return 1 + len(self._kind_rows) + self.cut_count

    def _add_columns(self, matrix: PatternMatrix, count: int) -> None:
        """Give HiGHS the entries of `count` new patterns in the rows of each sort."""
        columns = [matrix.pattern]
        rows = [self._kind_rows[matrix.kind]]
        values = [matrix.jobs]
        if self.problem.least_count > 0:
            job_counts = matrix.sums(self.problem.counts)
            allowed = np.flatnonzero(job_counts >= self.problem.least_count)
            columns.append(allowed)
            rows.append(np.full_like(allowed, _MACHINE_ROW))
            values.append(np.ones_like(allowed))
        if self.cut_count > 0:
            pairs = matrix.sums(self.members) // 2
            pattern, cut = pairs.nonzero()
            columns.append(pattern)
            rows.append(self._cut_rows[cut])
            values.append(pairs[pattern, cut])

        # HiGHS takes them column by column, with the place where each column starts.
        column = np.concatenate(columns)
        order = column.argsort(kind="stable")
        starts = column[order].searchsorted(np.arange(count))
        row = np.concatenate(rows)[order]
        value = np.concatenate(values)[order]
        costs = np.ones(count)
        lower = np.zeros(count)
        upper = np.full(count, np.inf)
        self._highs.addCols(count, costs, lower, upper, len(order), starts, row, value)

    def _duals(self) -> Floats:
        """A finite dual value for each kind, and then for each cut."""
        row_duals = np.array(self._highs.getSolution().row_dual)
        duals = row_duals[np.append(self._kind_rows, self._cut_rows)]
        finite: Floats = np.nan_to_num(duals)
        return finite.clip(-_LARGEST_DUAL, _LARGEST_DUAL)

    def _rounded(self, duals: Floats) -> Leaf:
        """The duals as integer weights. A cut counts only if its dual is negative."""
        weights = (duals * _SCALE).round().astype(np.int64)
        kind_weights, cut_weights = np.split(weights, [len(self._kind_rows)])
        cuts = []
        for cut in np.flatnonzero(cut_weights < 0).tolist():
            kinds = np.flatnonzero(self.members[:, cut])
            numbers = self.members[kinds, cut]
            members = tuple(zip(kinds.tolist(), numbers.tolist(), strict=True))
            cuts.append(Cut(members, -cut_weights.item(cut)))
        return Leaf(kind_weights, tuple(cuts))

    def _holding(self, first: int, second: int) -> Mask:
        """Whether each pattern has a job of the one kind and another job of the other."""
        if first == second:
            return self._having(first, jobs=2)
        return self._having(first, jobs=1) & self._having(second, jobs=1)

    def _having(self, kind: int, jobs: int) -> Mask:
        """Whether each pattern has at least so many jobs of the kind."""
        matrix = self._matrix
        is_enough = (matrix.kind == kind) & (matrix.jobs >= jobs)
        has_them = np.zeros(len(self.patterns), bool)
        has_them[matrix.pattern[is_enough]] = True
        return has_them

    def _unusable(self) -> Mask:
        """Whether each pattern must be barred in the current problem."""
        problem = self.problem
        matrix = self._matrix
        loads = matrix.sums(problem.sizes)
        is_unusable = (loads > problem.capacity) | (loads < problem.least_load())
        is_over_demand = matrix.jobs > problem.demand[matrix.kind]
        is_unusable[matrix.pattern[is_over_demand]] = True
        for first, second in problem.conflicts:
            if problem.demand[first] > 0 and problem.demand[second] > 0:
                is_unusable |= self._holding(first, second)
        has_several_jobs = np.bincount(matrix.pattern, matrix.jobs) > 1
        return is_unusable & has_several_jobs

    def _bar(self, is_barred: Mask) -> None:
        changed = np.flatnonzero(is_barred != self._is_barred)
        lower = np.zeros(len(changed))
        upper = np.where(is_barred[changed], 0, np.inf)
        self._highs.changeColsBounds(len(changed), changed + _FIRST_PATTERN_COLUMN, lower, upper)
        self._is_barred = is_barred

    def _row_bounds(self) -> tuple[Floats, Floats]:
        """The lower and the upper bound that the current problem gives each row."""
        problem = self.problem
        lower = np.full(self._row_count, -np.inf)
        upper = np.full(self._row_count, np.inf)
        lower[self._kind_rows] = problem.demand
        upper[self._cut_rows] = problem.demand @ self.members // 2
        if problem.least_count > 0:
            lower[_MACHINE_ROW] = problem.machines
            # Otherwise a job may be covered twice, which is faster.
            upper[self._kind_rows] = problem.demand
        return lower, upper

    def _set_row_bounds(self) -> None:
        """Tell HiGHS the bounds of the rows that are new or have changed."""
        lower, upper = self._row_bounds()
        old = slice(min(len(lower), len(self._lower)))
        is_changed = np.ones(len(lower), bool)
        is_changed[old] = lower[old] != self._lower[old]
        is_changed[old] |= upper[old] != self._upper[old]
        for row in np.flatnonzero(is_changed).tolist():
            self._highs.changeRowBounds(row, lower[row], upper[row])
        self._lower = lower
        self._upper = upper

    def _solve(self) -> Generator[int, None, bool]:
        """Run the simplex method, a few milliseconds at a time. Returns whether it succeeded."""
        pivots = max(_LEAST_PIVOTS, _SLICE_PIVOT_ROWS // len(self._kind_rows))
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._highs.setOptionValue("simplex_strategy", self._strategy)
        while run_highs(self._highs):
            status = self._highs.getModelStatus()
            yield 0
            if status != self._statuses.kIterationLimit:
                return bool(status == self._statuses.kOptimal)
        return False


def _single_job(kind: int) -> Pattern:
    return ((kind, 1),)


def _merged(pattern: Pattern, first: int, second: int, new_kind: int) -> Pattern:
    """The pattern with a job of the new kind in place of one of each of the two."""
    jobs_of_kind = dict(pattern)
    jobs_of_kind[first] -= 1
    jobs_of_kind[second] -= 1
    jobs_of_kind[new_kind] = 1
    return tuple((kind, jobs) for kind, jobs in jobs_of_kind.items() if jobs > 0)
