"""The objective of `fewest_machines`: the fewest machines that meet a deadline (bin packing).

This takes the caller's problem to integers and back. The search is in `search/packing_search.py`.
"""

import numpy as np

from makespan.constraints.deadline import Deadline
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InfeasibleError, defect
from makespan.model.problem_data import ProblemData
from makespan.model.schedule import Packing, Schedule
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import root_bound
from makespan.solver.objectives.makespan import Makespan
from makespan.solver.objectives.request import Request
from makespan.solver.presolve.loose_limits import without_loose_limits
from makespan.solver.search.driver import Driver, Standing
from makespan.solver.search.packing_search import SUPPORT, PackingSearch
from makespan.solver.search.packing_state import PackingState, machines_used, tidied
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Phases


def pack(request: Request, deadline: Deadline, gap: float, driver: Driver) -> Packing:
    """The fewest machines that are found for one job or more, or a number within `gap` of them.

    With `level`, the plan then gets the least makespan on those machines.
    """
    schedule, bound = _first_plan_on_time(request, deadline, gap, driver)
    if request.is_levelled:
        balancing = Makespan(request, len(schedule.loads), gap=0.0, start=schedule.assignment)
        balanced = balancing.solve(driver.without_progress())
        if deadline.is_met_by(balanced):
            schedule = balanced
    return Packing(schedule, bound)


def _first_plan_on_time(
    request: Request, deadline: Deadline, gap: float, driver: Driver
) -> tuple[Schedule, int]:
    """Search at each of the deadline's capacities in turn. Returns a plan, and a bound.

    There are several where the durations were rounded. Only the first is sure to admit every plan
    that is on time, so only that one gives a true bound.
    """
    bound = None
    for ticks, capacity in deadline.capacities():
        objective = MachineCount(request, deadline, ticks, capacity, gap)
        schedule = driver.run(objective)
        if bound is None:
            bound = objective.state.lower
        if schedule is not None and deadline.is_met_by(schedule):
            return schedule, bound
    raise defect(f"a plan was taken to meet the deadline, {deadline.label}")


class MachineCount:
    """One search for the fewest machines of a capacity, for the driver to run.

    The search takes `ticks` for the durations. Those may be rounded up from the workload's own.
    """

    _reported: Standing | None = None

    def __init__(
        self, request: Request, deadline: Deadline, ticks: Times, capacity: int, gap: float = 0.0
    ) -> None:
        self._request = request
        self._presolved = request.presolved(1, ticks)
        self._unrounded = self._presolved  # the same, with the workload's own ticks
        data = self._presolved.data
        SUPPORT.require(data)
        if ticks is not request.workload.scaled.ticks:
            self._unrounded = request.presolved(1)
            data = _shortened_to_fit_alone(data, capacity)
        elif request.rules:
            self._require_each_job_fits(deadline)
        self._data = data
        capacity = min(capacity, data.horizon)
        if data.primitives and not data.contiguous:
            data = without_loose_limits(data, capacity)
        self.state = PackingState(data, capacity, gap)

    def steps(self, driver: Driver) -> Steps:
        """The search, which leaves part of a time limit for `level`."""
        search = PackingSearch(self.state, driver)
        yield from search.start()
        share = Phases.MAKESPAN_SHARES[0] if self._request.is_levelled else 1
        yield from driver.until(share * driver.params.time_limit, search.improve())

    def standing(self) -> Standing | None:
        """The number of machines and its bound, if either has changed."""
        now = Standing(self.state.upper, self.state.lower)
        if now == self._reported:
            return None
        self._reported = now
        return now

    def schedule(self) -> Schedule | None:
        """The best packing so far, in the caller's terms."""
        solution = self.state.incumbent
        if solution is None:
            return None
        machines = machines_used(solution.machine_of)
        if solution.makespan > self.state.capacity or self.state.lower > machines:
            raise defect(f"a packing on {machines} machines failed its check")
        solution = tidied(self._data, solution)
        bound = _makespan_bound(self._unrounded.data.on(machines))
        return self._schedule(solution.machine_of, machines, bound)

    def _require_each_job_fits(self, deadline: Deadline) -> None:
        """Raise an `InfeasibleError` unless a machine for each job would do."""
        data = self._presolved.data
        reason = contradiction(data.on(data.jobs), self._presolved.describe)
        if reason is not None:
            raise InfeasibleError(reason)
        alone = self._schedule(_one_machine_each(data), data.jobs, bound=0)
        if not deadline.is_met_by(alone):
            is_on_latest = alone.assignment == alone.loads.argmax()
            job = self._request.workload.job(int(np.argmax(is_on_latest)))
            raise InfeasibleError(
                f"with {self._request.labels()}, the machine of {job} cannot meet the deadline, "
                f"{deadline.label}"
            )

    def _schedule(self, machine_of: Indices, machines: int, bound: int) -> Schedule:
        """`bound` is one on the makespan, which is measured in the workload's own ticks."""
        assignment = self._presolved.restored(machine_of)
        if self._unrounded is not self._presolved:
            machine_of = self._unrounded.reduced(assignment)
        makespan = self._unrounded.data.on(machines).solution(machine_of).makespan
        return self._request.schedule(assignment, machines, makespan, bound)


def _one_machine_each(data: ProblemData) -> Indices:
    return np.arange(data.jobs, dtype=np.int32)


def _makespan_bound(data: ProblemData) -> int:
    if data.contiguous:  # the bounds need sorted jobs, so take the plain problem
        data = ProblemData(data.durations, data.machines).sorted()
    return root_bound(data)


def _shortened_to_fit_alone(data: ProblemData, capacity: int) -> ProblemData:
    """Each job alone is known to be on time, whatever rounding up has made of it or its setups."""
    excess = data.on(data.jobs).loads(_one_machine_each(data)) - capacity
    setups = data.setups
    if setups is not None:
        # What a job's own duration cannot give up comes off each of its setups.
        excess_of_setups = excess - data.durations
        cuts = np.zeros_like(setups.costs)
        np.maximum.at(cuts, setups.others, excess_of_setups[setups.jobs])
        data = data.replace(setups=setups._replace(costs=np.maximum(0, setups.costs - cuts)))
    shortened = np.maximum(0, data.durations - np.maximum(0, excess))
    if not data.contiguous:
        shortened = np.minimum.accumulate(shortened)  # which keeps the jobs sorted
    return data.replace(durations=shortened)
