"""The objective of `fewest_machines`: the fewest machines that meet a deadline (bin packing)."""

import math
from itertools import islice

import numpy as np

from makespan._core import DualFeasibleBound, constrained_packing
from makespan.constraints.deadline import Deadline
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InfeasibleError, defect
from makespan.model.problem_data import ProblemData
from makespan.model.schedule import Packing, Schedule
from makespan.model.solution import Solution
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import root_bound
from makespan.solver.heuristics.minimum_slack import minimum_slack
from makespan.solver.heuristics.multifit import first_fit_decreasing
from makespan.solver.objectives.makespan import Makespan
from makespan.solver.objectives.request import Request
from makespan.solver.search.driver import Driver
from makespan.solver.search.idle_machines import fill_idle_machines, spread_zeros
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Allowance, Asking, Phases


def pack(request: Request, deadline: Deadline, driver: Driver) -> Packing:
    """Search at each of the deadline's capacities in turn, until the plan is on time."""
    workload = request.workload
    if workload.jobs == 0:
        zero = workload.scaled.bound(0)
        nothing = np.empty(0, np.int32), np.empty(0, type(zero))
        return Packing(Schedule(*nothing, zero, zero, True, "auto", workload.names), 0)
    bound = None
    for ticks, capacity in deadline.capacities():
        objective = MachineCount(request, deadline, ticks, capacity)
        schedule = driver.run(objective)
        bound = bound or objective.state.lower  # only the first capacity gives a true bound
        if schedule is not None and deadline.is_met_by(schedule):
            break
    else:
        raise defect(f"a plan was taken to meet the deadline, {deadline.label}")
    if request.is_levelled:
        balancing = Makespan(request, len(schedule.loads), 0.0, schedule.assignment)
        balanced = balancing.solve(driver.without_progress())
        schedule = balanced if deadline.is_met_by(balanced) else schedule
    return Packing(schedule, bound)


def _shortened_to_fit_alone(data: ProblemData, capacity: int) -> ProblemData:
    """Each job alone is known to be on time, whatever rounding up has made of it or its setups."""
    excess = data.on(data.jobs).loads(np.arange(data.jobs, dtype=np.int32)) - capacity
    if (setups := data.setups) is not None:
        cuts = np.zeros_like(setups.costs)
        np.maximum.at(cuts, setups.others, (excess - data.durations)[setups.jobs])
        data = data.replace(setups=setups._replace(costs=np.maximum(0, setups.costs - cuts)))
    shortened = np.maximum(0, data.durations - np.maximum(0, excess))
    return data.replace(
        durations=shortened if data.contiguous else np.minimum.accumulate(shortened)
    )


class MachineCount:
    """One search for the fewest machines of a capacity, for the driver to run."""

    _reported: tuple[int, int] | None = None

    def __init__(self, request: Request, deadline: Deadline, ticks: Times, capacity: int) -> None:
        self._request, self.state = request, SearchState()
        self._presolved = self._exact = request.presolved(1, ticks)
        data = self._presolved.data
        if ticks is not request.workload.scaled.ticks:
            self._exact = request.presolved(1)
            data = _shortened_to_fit_alone(data, capacity)
        elif request.rules:
            if reason := contradiction(data.on(data.jobs), self._presolved.describe):
                raise InfeasibleError(reason)
            alone = self._schedule(np.arange(data.jobs, dtype=np.int32), data.jobs, bounded=False)
            if not deadline.is_met_by(alone):
                job = request.workload.job(int(np.argmax(alone.assignment == alone.loads.argmax())))
                raise InfeasibleError(
                    f"with {request.labels()}, the machine of {job} cannot meet the deadline, "
                    f"{deadline.label}"
                )
        self._data, self._capacity = data, min(capacity, data.horizon)

    def steps(self, driver: Driver) -> Steps:
        data, state = self._data, self.state
        questions = Questions(state, self._pose, self._accept)
        state.raise_bound(max(1, -(-data.total // max(1, self._capacity))))
        if data.contiguous:
            # Gallop up from the bound.
            state.offer(
                data.on(data.jobs).solution(np.arange(data.jobs, dtype=np.int32)), data.jobs
            )
            extra = 0
            while state.lower + extra < state.upper:
                next(islice(questions.ask(state.lower + extra, driver), 1, None), None)
                extra = 2 * extra + 1
        elif data.primitives:
            kernel_data, machine_of = data.on(data.jobs).kernel_data(), data.blank()
            makespan = constrained_packing(kernel_data, self._capacity, machine_of)
            state.offer(Solution(makespan, machine_of), int(machine_of.max()) + 1)
        else:
            yield from self._pack_without_rules()
            is_near = state.upper - state.lower < state.lower // Allowance.NOTICEABLE_MACHINES
            if is_near and data.jobs > Allowance.MANY_PACKED_JOBS and driver.params.deterministic:
                return
        yield 0
        # A contiguous question is always answered quickly, so it needs no limit.
        limited = driver.params.deterministic and not data.contiguous
        work_limit = 2 * Allowance.FULL + Allowance.LARGE_JOB * data.jobs * bool(data.primitives)
        has_lp = not limited and not data.has_side_constraints
        bound_share = Asking.BOUND_SHARE if has_lp else 1
        steps = questions.run(
            driver, lambda: work_limit if limited else math.inf, True, bound_share
        )
        share = Phases.MAKESPAN_SHARES[0] if self._request.is_levelled else 1
        yield from driver.until(share * driver.params.time_limit, steps)

    def _pack_without_rules(self) -> Steps:
        """First-fit decreasing, and where that misses the bound, a better bound and heuristic."""
        data, state = self._data.on(self._data.jobs), self.state
        solution = first_fit_decreasing(data, self._capacity)
        assert solution is not None
        state.offer(solution, int(solution.machine_of.max()) + 1)
        if not state.closed:
            state.raise_bound(DualFeasibleBound(data.durations).machines(self._capacity))
        if not state.closed:
            yield 0
            solution = minimum_slack(data, self._capacity)
            state.offer(solution, int(solution.machine_of.max()) + 1)

    def standing(self) -> tuple[int, int] | None:
        now, before = (self.state.upper, self.state.lower), self._reported
        self._reported = now
        return None if now == before else now

    def schedule(self) -> Schedule | None:
        if (solution := self.state.incumbent) is None:
            return None
        machines = int(solution.machine_of.max()) + 1
        if solution.makespan > self._capacity or self.state.lower > machines:
            raise defect(f"a packing on {machines} machines failed its check")
        data = self._data.on(machines)
        solution = fill_idle_machines(data, spread_zeros(data, solution))
        return self._schedule(solution.machine_of, machines)

    def _pose(self, machines: int) -> Question:
        def without_emptiest() -> Indices:
            """The incumbent, with the jobs of its emptiest machines still to be placed."""
            machine_of = self.state.best.machine_of
            counts = np.bincount(machine_of)
            numbers = np.argsort(np.argsort(-counts, kind="stable")).astype(np.int32)
            return np.where(numbers < machines, numbers, np.int32(-1))[machine_of]

        is_warm = self._data.has_side_constraints and self.state.upper < self._data.jobs
        return Question(
            self._data.on(machines), self._capacity, without_emptiest if is_warm else None
        )

    def _accept(self, question: Question, solution: Solution) -> None:
        """Number the machines that are used from 0, in their order."""
        if solution.makespan <= question.capacity:
            numbers = (np.bincount(solution.machine_of) > 0).cumsum(dtype=np.int32) - np.int32(1)
            compact = Solution(solution.makespan, numbers[solution.machine_of])
            self.state.offer(compact, int(numbers[-1]) + 1)

    def _schedule(self, machine_of: Indices, machines: int, bounded: bool = True) -> Schedule:
        assignment, data = self._presolved.restored(machine_of), self._exact.data.on(machines)
        if self._exact is not self._presolved:
            machine_of = self._exact.reduced(assignment)
        makespan, bound = data.solution(machine_of).makespan, root_bound(data) if bounded else 0
        if bounded and data.contiguous:  # the bounds need sorted jobs
            bound = root_bound(ProblemData(data.durations, machines).sorted())
        return self._request.schedule(assignment, machines, makespan, bound)
