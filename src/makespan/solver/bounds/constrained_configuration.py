"""The configuration LP under limits on the number of jobs, resources, conflicts and setups.

The LP covers the jobs with fractions of sets that each fit on one machine. It also knows how many
machines must pay a setup: as many as its jobs fill beside it, rounded up.

Its duals only suggest a *value* for each job and a *prize* for each setup, which are rounded to
integers. A set is worth its jobs' values and its setups' prizes, and an exact search bounds what
any set that fits is worth (`cpp/bounds/constrained_knapsack.hpp`). The machines of a packing are
together worth all values, and each prize as often as that setup must be paid. So there are at least
that total over the bound. This is true of any values and prizes that are not negative, so neither
floats nor an LP that has not converged can make the bound false.
"""

import math
from collections.abc import Generator, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan._core import ConstrainedKnapsack
from makespan.model.arrays import Indices, Times, filled
from makespan.model.loads import add_up
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support
from makespan.solver.bounds.highs import load_highs, run_highs

SUPPORT = Support(
    "the configuration LP under primitives", {"cardinality", "resources", "conflicts", "setups"}
)

# The LP has a row for each job, and with more it would not converge in minutes.
MOST_JOBS = 2_000
# The worth of a machine. All values and prizes together stay below 2^31, as the kernel needs.
_FULL_VALUE = 2**19

# One slice of the LP gets this number, divided by the jobs, of pivots: about ten milliseconds.
_PIVOT_ROWS = 60_000
_TOLERANCE = 1e-6  # of the LP's objective
_PRIMAL_SIMPLEX = 4  # which goes on from the last basis when columns are added

# Prices are this far from the LP's duals toward those of the best bound, which swing much less.
_SMOOTHING = 0.7

# The search's table and its work grow by a factor whenever it is cut short with no set to show.
_FIRST_COLUMNS = 512
_MOST_CELLS = 2**22
_FIRST_SEARCH_WORK = 500_000
_MOST_SEARCH_WORK = 32_000_000
_GROWTH = 4


# An LP in a dive inherits up to so many sets for each job: those with the lowest reduced costs.
_INHERITED_PER_JOB = 4


class UsedSet(NamedTuple):
    """Jobs that fit on one machine, and how many machines the LP gives them."""

    jobs: list[int]
    amount: float


class ConstrainedMaster:
    """The LP for one capacity, on machines like the data's first. Each job must fit on one alone.

    Attributes:
        bound: No packing has fewer machines.
        values: Each job's value in the proof of that bound.
        prizes: Each setup's prize in that proof.
        objective: The machines in the LP's last solution. No bound can pass that, rounded up.
        is_stalled: Whether further steps would change nothing.
    """

    def __init__(self, data: ProblemData, capacity: int) -> None:
        SUPPORT.require(data)
        assert data.jobs <= MOST_JOBS
        if not data.primitives:
            data = _with_jobs_counted(data)
        self.bound = 0
        self._payments = _least_payments(data, capacity)
        self.values = np.zeros(data.jobs, np.int32)
        self.prizes = np.zeros(len(self._payments), np.int32)
        self.objective = math.inf
        self.is_stalled = False
        self._jobs = data.jobs
        self._knapsack = ConstrainedKnapsack(data.kernel_data(), capacity)
        self._columns = _FIRST_COLUMNS
        self._search_work = _FIRST_SEARCH_WORK
        self._sets: list[list[int]] = []  # by column
        self._known: set[frozenset[int]] = set()
        self._amounts = np.zeros(0)  # of the columns that the last solution had
        self._reduced_costs = np.zeros(0)
        self._best_fraction = 0.0  # the bound before it is rounded up

        # The rows are those of the jobs, and then of the setups that are paid more than once.
        self._prized = np.flatnonzero(self._payments > 1)
        self._demands = np.append(np.ones(data.jobs, np.int64), self._payments[self._prized])
        self._setup_row = self._setup_rows(data)
        rows = len(self._demands)
        self._best_prices = np.zeros(rows)

        self._highspy = load_highs()
        self._highs = self._highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._highs.setOptionValue("simplex_iteration_limit", 50 + _PIVOT_ROWS // data.jobs)
        self._highs.addRows(rows, self._demands, np.full(rows, np.inf), 0, [], [], [])
        self._add_sets([job] for job in range(data.jobs))
        by_volume = data.durations / max(1, capacity)
        self._try_prices(np.append(by_volume, np.zeros(len(self._prized))))

    def add_packing(self, machine_of: Indices) -> None:
        """Give the LP the sets of a packing."""
        by_machine = np.argsort(machine_of, kind="stable")
        ends = np.bincount(machine_of).cumsum()
        self._add_sets(jobs.tolist() for jobs in np.split(by_machine, ends[:-1]))

    def inherit(self, other: "ConstrainedMaster", into: Indices) -> None:
        """Start from the sets of an LP whose job j is job `into[j]` here, or is gone for -1."""
        cheapest = np.argsort(other._reduced_costs, kind="stable")[
            : _INHERITED_PER_JOB * other._jobs
        ]
        new_job = into.tolist()
        sets = []
        for column in cheapest.tolist():
            sets.append([new_job[job] for job in other._sets[column] if new_job[job] >= 0])
        self._add_sets(jobs for jobs in sets if jobs)

    def used_sets(self) -> list[UsedSet]:
        """The sets that the LP's last solution uses."""
        amounts = self._amounts
        used = np.flatnonzero(amounts > _TOLERANCE).tolist()
        return [UsedSet(self._sets[column], amounts.item(column)) for column in used]

    def fits(self, machines: int) -> bool:
        """Whether the LP's last solution has no more than so many machines."""
        return self.objective <= machines + _TOLERANCE

    def could_pass(self, machines: int) -> bool:
        """Whether further steps could show that more than so many machines are needed."""
        return not self.is_stalled and not self.fits(machines)

    def step(self) -> Generator[int, None, None]:
        """Solve the LP, and look for sets that it lacks."""
        statuses = self._highspy.HighsModelStatus
        while run_highs(self._highs) and self._highs.getModelStatus() == statuses.kIterationLimit:
            yield 0
        if self._highs.getModelStatus() != statuses.kOptimal:
            self.is_stalled = True
            return
        self.objective = self._highs.getObjectiveValue()
        solution = self._highs.getSolution()
        self._amounts = np.array(solution.col_value)
        self._reduced_costs = np.array(solution.col_dual)
        duals = np.array(solution.row_dual)
        yield 0

        smoothed = _SMOOTHING * self._best_prices + (1 - _SMOOTHING) * duals
        for rows in self._try_prices(smoothed):
            if duals[rows].sum() > 1 + _TOLERANCE:
                return
        yield 0
        while not self._try_prices(duals):
            if self._knapsack.is_finished() or self._search_work >= _MOST_SEARCH_WORK:
                self.is_stalled = True
                return
            self._search_work *= _GROWTH
            self._columns = min(_GROWTH * self._columns, _MOST_CELLS // self._jobs)
            yield 0

    def _try_prices(self, prices: NDArray[np.float64]) -> list[list[int]]:
        """Take the bound that a price for each row gives. Returns the columns that this adds."""
        by_row = (np.nan_to_num(prices).clip(0, 1) * _FULL_VALUE).astype(np.int32)
        values = by_row[: self._jobs]
        prizes = np.zeros_like(self.prizes)
        prizes[self._prized] = by_row[self._jobs :]
        most = self._knapsack.most_worth(
            values, prizes, _FULL_VALUE, self._columns, self._search_work
        )
        total = int((by_row * self._demands).sum())
        if total / most > self._best_fraction:
            self._best_fraction = total / most
            self._best_prices = by_row / most
        if divide_up(total, most) > self.bound:
            self.bound = divide_up(total, most)
            self.values = values
            self.prizes = prizes
        return self._add_sets(self._knapsack.sets())

    def _setup_rows(self, data: ProblemData) -> dict[int, int]:
        """For each job whose setup has a row, that row."""
        if data.setups is None:
            return {}
        row_of = {setup: self._jobs + place for place, setup in enumerate(self._prized.tolist())}
        pairs = zip(data.setups.jobs.tolist(), data.setups.others.tolist(), strict=True)
        return {job: row_of[setup] for job, setup in pairs if setup in row_of}

    def _add_sets(self, sets: Iterable[list[int]]) -> list[list[int]]:
        """Add a column for each set of jobs that is new. Returns the rows of each."""
        new = []
        for jobs in sets:
            key = frozenset(jobs)
            if key not in self._known:
                self._known.add(key)
                self._sets.append(jobs)
                setup_rows = {self._setup_row[job] for job in jobs if job in self._setup_row}
                new.append([*jobs, *setup_rows])
        count = len(new)
        rows = np.fromiter(chain.from_iterable(new), np.int32)
        sizes = np.fromiter(map(len, new), np.int32)
        starts = sizes.cumsum() - sizes
        costs = np.ones(count)
        least = np.zeros(count)
        most = np.full(count, np.inf)
        self._highs.addCols(count, costs, least, most, len(rows), starts, rows, np.ones(len(rows)))
        return new


def _with_jobs_counted(data: ProblemData) -> ProblemData:
    """The data with a limit on the number of jobs that never binds.

    The kernels leave out jobs of no length unless the data has some primitive.
    """
    least = filled(data.machines, 0)
    most = filled(data.machines, data.jobs)
    return data.replace(cardinality=Cardinality(filled(data.jobs, 1), least, most, ""))


def _least_payments(data: ProblemData, capacity: int) -> Times:
    """For each setup, how many machines must pay it; or 0 if one of its jobs has another setup.

    The search gives a job the prize of just one setup. So a setup can have a prize only if none of
    its jobs has another.
    """
    if data.setups is None:
        return np.zeros(0, np.int64)
    jobs, setups, costs = data.setups
    work = add_up(data.durations[jobs], setups, len(costs))
    rooms = np.maximum(1, capacity - costs)
    payments: Times = -(-work // rooms)
    has_several = np.bincount(jobs)[jobs] > 1
    payments[setups[has_several]] = 0
    return payments
