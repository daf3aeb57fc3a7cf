"""Runs a subsolver on the dummy-job reformulation of a problem with initial loads.

The searches that prove are far stronger there. The machines are interchangeable again, and the
dummy jobs are the longest, so that bin completion starts with the fullest machine.

Each dummy job is lengthened by an offset, which is the makespan of an incumbent. So in any better
solution, two dummy jobs do not fit on one machine, and every load is longer by exactly the offset.
"""

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.presolve.dummy_jobs import machines_differ, with_dummy_jobs
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState, Targets

_SUPPORT = Support("the view with dummy jobs", {"initial", "cardinality"})


def on_dummy_jobs(subsolver: Subsolver, share: int, fallback: bool = False) -> Subsolver:
    """The subsolver on that view. Where there is none it ends, or with `fallback` runs as it is.

    With `fallback` it is the subsolver's only run, and so uses the view wherever machines differ.
    Otherwise the view is worth a second run only if their initial loads do.
    """

    def run(context: Context) -> Steps:
        data = context.data
        offset = context.state.upper
        is_wanted = machines_differ(data) if fallback else _initial_loads_differ(data)
        view = with_dummy_jobs(data, offset) if is_wanted else None
        if view is not None:
            state = _ShiftedState(context.state, view, offset)
            yield from subsolver.run(Context(view, state, context.driver, context.portfolio))
        elif fallback:
            yield from subsolver.run(context)

    return subsolver._replace(run=run, supports=subsolver.supports & _SUPPORT, share=share)


def _initial_loads_differ(data: ProblemData) -> bool:
    return data.initial is not None and bool(np.ptp(data.initial) > 0)


class _ShiftedState(SearchState):
    """Reads and writes another state in the terms of the view, whose first m jobs are the dummies.

    It has no values of its own. So four attributes of a state are properties here, which a type
    checker cannot accept.
    """

    def __init__(self, state: SearchState, view: ProblemData, offset: int) -> None:
        self.step = state.step
        self._state = state
        self._offset = offset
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
    def enough(self) -> int:  # type: ignore[override]
        return self._state.enough + self._offset

    @property
    def closed(self) -> bool:
        return self._state.closed

    def targets(self) -> Targets:
        """The real targets, shifted. Past twice the offset, two dummy jobs would fit together."""
        low, high = self._state.targets()
        offset = self._offset
        return Targets(min(low, offset) + offset, min(high, offset) + offset)

    def refute(self, reason: str = "") -> None:
        """Record that the view has no solution. It has one for each real solution."""
        self._state.refute(reason)

    def raise_bound(self, bound: int) -> None:
        self._state.raise_bound(bound - self._offset)

    def offer(self, solution: Solution, value: int | None = None) -> None:
        """Pass a solution of the view on as a real one. Its value is always its makespan here."""
        if solution.makespan >= 2 * self._offset:  # two dummy jobs may share a machine
            return
        # A machine of the view stands for the real machine whose dummy job it holds.
        of_dummies, of_jobs = np.split(solution.machine_of, [len(self._machine_of_dummy)])
        real_machine = np.empty_like(of_dummies)
        real_machine[of_dummies] = self._machine_of_dummy
        self._state.offer(Solution(solution.makespan - self._offset, real_machine[of_jobs]))
