"""Runs a method on a checked workload, watching the clock and Ctrl-C."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing

from makespan.bounds.constrained import first_bound
from makespan.constraints.contiguous import split_in_order
from makespan.constraints.reduction import Reduction
from makespan.constraints.rules import Rules
from makespan.constraints.seating import seat
from makespan.heuristics import HEURISTICS
from makespan.heuristics.listfit import listfit_steps
from makespan.heuristics.ptas import ptas_steps
from makespan.model.arrays import Indices
from makespan.model.board import Board
from makespan.model.effort import Effort
from makespan.model.errors import InputError, Interrupted, NoPlanError
from makespan.model.instance import Instance, Plan
from makespan.model.scaling import GRID_TOLERANCE
from makespan.model.schedule import Progress, Schedule
from makespan.model.workload import Workload
from makespan.search.openings import capped_list_schedule
from makespan.search.portfolio import portfolio
from makespan.search.spread import spread

METHODS = ("auto", "exact", *HEURISTICS, "ptas")
_SEARCHES = ("auto", "exact")
# The constraints that a named heuristic honours.
_HONOURED = dict.fromkeys(("list", "lpt"), ("initial_loads", "max_jobs", "equal_counts"))


class Run:
    """One call of `solve`."""

    __slots__ = ("board", "instance", "machines", "method", "reduction", "rules", "workload")

    def __init__(self, workload: Workload, machines: int, method: str, rules: Rules | None) -> None:
        self.workload, self.machines, self.method, self.rules = workload, machines, method, rules
        self.instance: Instance | None = None
        self.reduction: Reduction | None = None
        if rules is not None and method not in _SEARCHES:
            for constraint in rules.given:
                if constraint not in _HONOURED.get(method, ()):
                    raise InputError(
                        f"method {method!r} cannot honour {constraint}; use 'auto' or 'exact'"
                    )

    def solve(
        self, gap: float, effort: Effort, progress: Callable[[Progress], object] | None
    ) -> Schedule:
        if self.workload.rounded:
            # Leave room for what rounding took off the durations.
            gap = max(gap - GRID_TOLERANCE / 2, gap / 2)
        self.board = board = Board(max(gap, GRID_TOLERANCE / 2) if self.workload.rounded else gap)
        reported = None

        def report() -> None:
            nonlocal reported
            state = board.plan.makespan, board.bound
            if progress is not None and board.has_plan and state != reported:
                reported, schedule = state, self._schedule()
                progress(Progress(effort.elapsed, schedule.makespan, schedule.lower_bound))

        try:
            with closing(self._steps(gap, effort)) as steps:
                for _ in effort.within(steps) if effort.timed else steps:
                    report()
            if not board.has_plan:
                raise NoPlanError(
                    "no plan that keeps the groups together within the job limits was found, and "
                    "none was shown impossible; allow more time, or use method 'exact'"
                )
            report()
            return self._schedule()
        except KeyboardInterrupt:
            raise Interrupted(self._schedule() if board.has_plan else None) from None

    def _steps(self, gap: float, effort: Effort) -> Generator[object, None, None]:
        board, method, rules = self.board, self.method, self.rules
        if rules is None:
            instance = Instance(self.workload.ticks, self.machines)
        elif "contiguous" in rules.given:
            yield from split_in_order(self.workload, self.machines, rules, board)
            return
        else:
            self.reduction = Reduction(self.workload, self.machines, rules)
            instance = self.reduction.instance
        self.instance = instance

        if method in _SEARCHES:
            if rules is not None:
                yield from seat(instance, rules, board, effort)
            if board.has_plan or rules is None or instance.limits is None:
                yield from portfolio(instance, board, effort)
            return
        board.prove(first_bound(instance))
        if method == "ptas":
            yield from self._follow(ptas_steps(instance, gap))
        elif method == "listfit":
            yield from self._follow((plan, 0) for plan in listfit_steps(instance))
        elif instance.limits is None:
            board.offer(HEURISTICS[method](instance))
        else:
            plan = capped_list_schedule(instance, in_input_order=method == "list")
            assert plan is not None, "only groups make list scheduling fail"
            board.offer(plan)

    def _follow(self, steps: Iterable[tuple[Plan, int]]) -> Generator[None, None, None]:
        for plan, bound in steps:
            self.board.prove(bound)
            self.board.offer(plan)
            yield

    def _schedule(self) -> Schedule:
        # The bound is read first: other threads may be moving both.
        bound, plan = self.board.bound, self.board.plan
        assignment: Indices = plan.machine_of
        if self.instance is not None:
            if self.method in _SEARCHES:
                pinned = self.reduction.pinned_counts if self.reduction else None
                plan = spread(self.instance, plan, pinned)
            if self.reduction is None:
                assignment = self.instance.in_input_order(plan.machine_of)
            else:
                assignment = self.reduction.assignment(plan.machine_of)
        schedule = self.workload.schedule(
            assignment, self.machines, plan.makespan, bound, self.method
        )
        if self.rules is not None:
            self.rules.verify(assignment, self.machines)
        return schedule
