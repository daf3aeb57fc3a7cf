"""The objective of `fewest_machines`: the fewest machines that meet a deadline (bin packing).

The machines are all alike, and an empty one breaks nothing. So jobs that do not fit on some number
of machines do not fit on fewer, and each number is one question to the portfolio.
"""

import math
from contextlib import closing

import numpy as np

from makespan._core import constrained_packing
from makespan.constraints.deadline import Deadline
from makespan.model.arrays import Indices, Times, numbered
from makespan.model.errors import InfeasibleError, defect
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.schedule import Packing, Schedule
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.bounds.dual_feasible import machines_needed
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import root_bound
from makespan.solver.heuristics.minimum_slack import minimum_slack
from makespan.solver.heuristics.multifit import first_fit_decreasing
from makespan.solver.objectives.makespan import Makespan
from makespan.solver.objectives.request import Request
from makespan.solver.search.driver import Driver, Standing
from makespan.solver.search.idle_machines import fill_idle_machines, spread_zeros
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Allowance, Asking, Phases

_SUPPORT = Support(
    "minimising the machines", {"cardinality", "resources", "conflicts", "setups", "contiguous"}
)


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
        self.state = SearchState(gap)
        self._request = request
        self._presolved = request.presolved(1, ticks)
        self._unrounded = self._presolved  # the same, with the workload's own ticks
        data = self._presolved.data
        _SUPPORT.require(data)
        if ticks is not request.workload.scaled.ticks:
            self._unrounded = request.presolved(1)
            data = _shortened_to_fit_alone(data, capacity)
        elif request.rules:
            self._require_each_job_fits(deadline)
        self._data = data
        self._capacity = min(capacity, data.horizon)

    def steps(self, driver: Driver) -> Steps:
        """A first packing and bound, and then questions about the numbers in between."""
        data = self._data
        questions = Questions(self.state, self._pose, self._accept)
        by_volume = divide_up(data.total, max(1, self._capacity))
        self.state.raise_bound(max(1, by_volume))
        if data.contiguous:
            self._pack_in_order(questions, driver)
        elif data.primitives:
            self._pack_with_primitives()
        else:
            yield from self._pack_plain()
            if driver.params.deterministic and self._is_near_enough():
                return
        yield 0

        work_limit = self._work_limit(driver)
        has_lp = work_limit == math.inf and not data.tells_jobs_apart
        bound_share = Asking.BOUND_SHARE if has_lp else 1
        steps = questions.run(driver, lambda: work_limit, bound_share=bound_share)
        share = Phases.MAKESPAN_SHARES[0] if self._request.is_levelled else 1
        yield from driver.until(share * driver.params.time_limit, steps)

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
        machines = _machines_used(solution)
        if solution.makespan > self._capacity or self.state.lower > machines:
            raise defect(f"a packing on {machines} machines failed its check")
        data = self._data.on(machines)
        solution = fill_idle_machines(data, spread_zeros(data, solution))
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

    def _pack_plain(self) -> Steps:
        """First-fit decreasing, and where that misses the bound, a better bound and heuristic."""
        data = self._data.on(self._data.jobs)
        first_fit = first_fit_decreasing(data, self._capacity)
        assert first_fit is not None
        self._offer(first_fit)
        if not self.state.closed:
            self.state.raise_bound(machines_needed(data, self._capacity))
        if not self.state.closed:
            yield 0
            self._offer(minimum_slack(data, self._capacity))

    def _pack_with_primitives(self) -> None:
        data = self._data.on(self._data.jobs)
        machine_of = data.blank()
        makespan = constrained_packing(data.kernel_data(), self._capacity, machine_of)
        self._offer(Solution(makespan, machine_of))

    def _pack_in_order(self, questions: Questions, driver: Driver) -> None:
        """Gallop up from the bound, with one slice of work for each question."""
        data = self._data.on(self._data.jobs)
        self._offer(data.solution(_one_machine_each(data)))
        extra = 0
        while self.state.lower + extra < self.state.upper:
            with closing(questions.ask(self.state.lower + extra, driver)) as asking:
                next(asking)  # which only poses the question
                next(asking, None)
            extra = 2 * extra + 1

    def _is_near_enough(self) -> bool:
        """Whether a search would take long, and could save too little to be noticed."""
        gap = self.state.upper - self.state.lower
        noticeable = self.state.lower // Allowance.NOTICEABLE_MACHINES
        return gap < noticeable and self._data.jobs > Allowance.MANY_PACKED_JOBS

    def _work_limit(self, driver: Driver) -> float:
        data = self._data
        # A contiguous question is always answered quickly, so it needs no limit.
        if data.contiguous or not driver.params.deterministic:
            return math.inf
        work = 2 * Allowance.FULL
        if data.primitives:
            work += Allowance.LARGE_JOB * data.jobs
        return driver.params.effort * work

    def _pose(self, machines: int) -> Question:
        def without_emptiest() -> Indices:
            """The incumbent, with the jobs of its emptiest machines still to be placed."""
            machine_of = self.state.best.machine_of
            most_jobs_first = np.argsort(-np.bincount(machine_of), kind="stable")
            new_number = np.argsort(most_jobs_first).astype(np.int32)
            new_number[new_number >= machines] = -1
            return new_number[machine_of]

        data = self._data.on(machines)
        if data.tells_jobs_apart and self.state.upper < data.jobs:
            return Question(data, self._capacity, start=without_emptiest)
        return Question(data, self._capacity)

    def _accept(self, question: Question, solution: Solution) -> None:
        """Offer a solution that fits, with the machines that it uses numbered from 0."""
        if solution.makespan <= question.capacity:
            is_used = np.bincount(solution.machine_of) > 0
            self._offer(Solution(solution.makespan, numbered(is_used)[solution.machine_of]))

    def _offer(self, solution: Solution) -> None:
        self.state.offer(solution, _machines_used(solution))

    def _schedule(self, machine_of: Indices, machines: int, bound: int) -> Schedule:
        """`bound` is one on the makespan, which is measured in the workload's own ticks."""
        assignment = self._presolved.restored(machine_of)
        if self._unrounded is not self._presolved:
            machine_of = self._unrounded.reduced(assignment)
        makespan = self._unrounded.data.on(machines).solution(machine_of).makespan
        return self._request.schedule(assignment, machines, makespan, bound)


def _one_machine_each(data: ProblemData) -> Indices:
    return np.arange(data.jobs, dtype=np.int32)


def _machines_used(solution: Solution) -> int:
    return int(solution.machine_of.max()) + 1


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
