"""Runs a subsolver on the dummy-job reformulation of a problem with initial loads.

The searches that prove are far stronger there. The machines are interchangeable again, and the
dummy jobs are the longest, so that bin completion starts with the fullest machine.
"""

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.presolve.dummy_jobs import machines_differ, with_dummy_jobs
from makespan.solver.search.context import LOADS_AND_COUNTS, Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState


def on_dummy_jobs(subsolver: Subsolver, share: int, fallback: bool = False) -> Subsolver:
    """The subsolver on that view. Where there is none it ends, or with `fallback` runs as it is."""

    def run(context: Context) -> Steps:
        data, offset = context.data, context.state.upper
        differ = data.initial is not None and bool(np.ptp(data.initial))
        differ = differ or (fallback and machines_differ(data))
        if differ and (view := with_dummy_jobs(data, offset)) is not None:
            state = _ShiftedState(context.state, view, offset)
            yield from subsolver.run(Context(view, state, context.driver, context.portfolio))
        elif fallback:
            yield from subsolver.run(context)

    return subsolver._replace(run=run, supports=subsolver.supports & LOADS_AND_COUNTS, share=share)


class _ShiftedState(SearchState):
    """Reads and writes another state in the terms of the view, whose first m jobs are the dummies.

    The offset is the makespan of an incumbent. So in any better solution, two dummy jobs do not fit
    on one machine, and every load is longer by exactly the offset.
    """

    def __init__(self, state: SearchState, view: ProblemData, offset: int) -> None:
        self._state, self._offset, self.step = state, offset, state.step
        self._machine_of_dummy = view.order[: view.machines]

    @property
    def incumbent(self) -> Solution:  # type: ignore[override]
        makespan, machine_of = self._state.best
        return Solution(makespan + self._offset, np.append(self._machine_of_dummy, machine_of))

    @property
    def upper(self) -> int:  # type: ignore[override]
        return self._state.upper + self._offset

    @property
    def lower(self) -> int:  # type: ignore[override]
        return self._state.lower + self._offset

    @property
    def closed(self) -> bool:
        return self._state.closed

    def targets(self) -> tuple[int, int]:
        low, high = (min(target, self._offset) + self._offset for target in self._state.targets())
        return low, high

    def raise_bound(self, bound: int) -> None:
        self._state.raise_bound(bound - self._offset)

    def offer(self, solution: Solution, value: int | None = None) -> None:
        if solution.makespan < 2 * self._offset:
            dummies, jobs = np.split(solution.machine_of, [len(self._machine_of_dummy)])
            real = np.empty_like(dummies)
            real[dummies] = self._machine_of_dummy
            self._state.offer(Solution(solution.makespan - self._offset, real[jobs]))
