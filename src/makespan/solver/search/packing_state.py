"""What the searches for the fewest machines share."""

import numpy as np

from makespan.model.arrays import Indices, numbered
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.search.idle_machines import fill_idle_machines, spread_zeros
from makespan.solver.search.state import SearchState


class PackingState(SearchState):
    """A search whose values are numbers of machines. Its incumbent uses them all, from 0 up.

    Attributes:
        data: The jobs, on one machine that all are like. Each job fits on it alone.
    """

    def __init__(self, data: ProblemData, capacity: int, gap: float = 0.0) -> None:
        super().__init__(gap)
        self.data = data
        self.capacity = capacity
        self.gap = gap

    def offer_packing(self, solution: Solution) -> None:
        """Offer a solution that keeps the primitives, if it fits. It may leave machines idle."""
        if solution.makespan > self.capacity:
            return
        machines = machines_used(solution.machine_of)
        is_used = np.zeros(machines, bool)
        is_used[solution.machine_of] = True
        if not is_used.all():
            machines = int(is_used.sum())
            solution = Solution(solution.makespan, numbered(is_used)[solution.machine_of])
        self.offer(solution, machines)


def machines_used(machine_of: Indices) -> int:
    """The number of machines up to the last that has a job."""
    return int(machine_of.max()) + 1


def tidied(data: ProblemData, solution: Solution) -> Solution:
    """A packing as it is handed out, with its jobs of no length spread over the machines."""
    data = data.on(machines_used(solution.machine_of))
    return fill_idle_machines(data, spread_zeros(data, solution))
