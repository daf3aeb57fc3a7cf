"""Re-planning by moves and swaps from the plan in force. It proves nothing.

The kernel is explained in `cpp/search/rebalance.hpp`. It first brings a solution within a capacity,
and then looks for cheaper moves that do the same.
"""

import math

from makespan._core import Outcome, Rebalance
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Rebalancing, Slices

SUPPORT = Support(
    "rebalancing",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "moves", "speeds"},
)


class Rebalancer:
    """One search for the cheapest moves within a makespan, from a feasible assignment."""

    __slots__ = ("_data", "_kernel", "makespan")

    def __init__(self, data: ProblemData, start: Indices, makespan: int, seed: int) -> None:
        SUPPORT.require(data)
        self.makespan = makespan
        self._data = data
        fitted, capacity = data.within(makespan)
        self._kernel = Rebalance(fitted.kernel_data(), start, capacity, seed)

    @property
    def cost(self) -> int:
        """The cost of the moves in its best solution. This has a meaning only if it `fits`."""
        return self._kernel.cost()

    @property
    def fits(self) -> bool:
        """Whether it has a solution within the makespan."""
        return self._kernel.cost() < MAX_TIME

    def solution(self) -> Solution:
        """Its best solution within the makespan, or else how far the descent has come."""
        machine_of = self._data.blank()
        makespan = self._kernel.write(machine_of)
        if self._data.speeds is not None:
            return self._data.solution(machine_of)
        return Solution(makespan, machine_of)

    def descend(self) -> Steps:
        """Relieve the fullest machine until it `fits`, no exchange helps, or the work is spent."""
        kernel = self._kernel
        work_limit = Rebalancing.DESCENT + Rebalancing.DESCENT_JOB * self._data.jobs
        while kernel.spent() < work_limit:
            before = kernel.spent()
            if kernel.run(MAX_TIME, Rebalancing.SLICE) is not Outcome.RUNNING:
                return
            yield kernel.spent() - before + Slices.CALL

    def save_moves(self, state: SearchState, work_limit: float = math.inf) -> Steps:
        """Improve a state whose values are the costs of moves, from a solution that `fits`.

        It ends early if another search gives the state a cheaper one.
        """
        kernel = self._kernel
        work_left = work_limit
        while work_left > 0 and self.cost <= state.upper:
            before = kernel.spent()
            outcome = kernel.run(state.lower, int(min(Rebalancing.SLICE, work_left)))
            if self.cost < state.upper:
                state.offer(self.solution(), self.cost)
            if outcome is not Outcome.RUNNING:
                return
            work = kernel.spent() - before
            work_left -= work
            yield work + Slices.CALL
