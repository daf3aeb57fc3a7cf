"""A caller's problem on its way in, and a checked `Schedule` on its way out."""

import copy
import math
import sys
from collections.abc import Container, Hashable, Mapping
from fractions import Fraction

import numpy as np

from makespan.constraints import checked_rules
from makespan.constraints.contiguous import Contiguous
from makespan.constraints.deadline import Deadline
from makespan.constraints.level import Level
from makespan.constraints.previous import Previous
from makespan.constraints.rule import Rule, loads_under
from makespan.constraints.statement import Statement
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InputError, defect, term
from makespan.model.problem_data import ProblemData
from makespan.model.scaling import GRID_TOLERANCE, Scaled
from makespan.model.schedule import Schedule
from makespan.model.speeds import Speeds
from makespan.model.workload import Workload
from makespan.solver.heuristics import HEURISTICS
from makespan.solver.presolve import Presolved

SEARCHES = ("auto", "exact")
METHODS = (*SEARCHES, *HEURISTICS, "ptas")

# A bound on a grid is lowered by this many steps of a float: room for two roundings that may have
# gone up, as without speeds.
_ROUNDING_STEPS = 4


class Request:
    """The jobs, rules and method of one call.

    Attributes:
        rules: Those that are in force, in the order in which they are lowered.
        statement: The jobs and rules as the call's schedules carry them.
    """

    __slots__ = ("_given", "is_levelled", "method", "rules", "statement", "workload")

    def __init__(
        self, workload: Workload, machines: int | None, method: str, arguments: Mapping[str, object]
    ) -> None:
        self.workload = workload
        self.method = method
        self._given = checked_rules(workload, machines, arguments)
        self.statement = Statement(workload.durations, self._given)
        self.is_levelled = False
        self.rules: list[Rule] = []
        for rule in self._given:
            if rule.in_force:
                self.rules.append(rule)
        for rule in self.rules:
            self._require_supported(rule)
            if rule.argument == Level.argument:
                self.is_levelled = True

    def _require_supported(self, rule: Rule) -> None:
        last = self.rules[-1]
        is_beside_contiguous = last.argument == Contiguous.argument and rule is not last
        if is_beside_contiguous and rule.argument not in Contiguous.combines_with:
            raise InputError(f"{term('contiguous')} cannot be combined with {rule.label}")
        if self.method not in SEARCHES and self.method not in rule.methods:
            raise InputError(
                f"method {self.method!r} cannot honour {term(rule.argument)}; use 'auto' or 'exact'"
            )

    def with_deadline(self, value: object) -> Deadline:
        """Check a deadline, and record it among the rules that the call's schedules carry."""
        deadline = Deadline(value, self.workload, self.rules)
        self.statement = Statement(self.workload.durations, [*self._given, deadline])
        return deadline

    def without(self, arguments: Container[str]) -> "Request":
        """The request to search for if the rules of these arguments had not been given."""
        other = copy.copy(self)
        other.rules = [rule for rule in self.rules if rule.argument not in arguments]
        return other

    def presolved(self, machines: int, ticks: Times | None = None) -> Presolved:
        """The problem as the search gets it."""
        return Presolved(self.lowered(machines, ticks), self.workload.job)

    def lowered(self, machines: int, ticks: Times | None = None) -> ProblemData:
        """The rules lowered to primitives. `ticks` replace the workload's own."""
        workload = self.workload
        if ticks is None:
            ticks = workload.scaled.ticks
        durations = ticks if len(ticks) == workload.jobs else ticks[: workload.jobs]
        data = ProblemData(durations, machines)
        for rule in self.rules:
            data = rule.lower(data, ticks)
        return data

    def labels(self) -> str:
        """The rules, for a message."""
        return " and ".join(rule.label for rule in self.rules if not isinstance(rule, Level))

    def schedule(self, assignment: Indices, machines: int, claimed: int, bound: int) -> Schedule:
        """Add the plan up afresh, and hand it out only if it keeps its claim and every rule.

        `claimed` is its makespan according to the search. That and `bound` are in ticks.
        """
        speeds = None
        moves: int | float = 0
        moved: tuple[Hashable, ...] = ()
        for rule in self.rules:
            if not rule.holds(assignment, machines):
                raise defect(f"a plan broke {rule.label}")
            if rule.speeds is not None:
                speeds = rule.speeds
            if rule.argument == Previous.argument:
                moves, moved = self._moves(rule, assignment)
        scaled = self.workload.scaled
        loads = loads_under(self.rules, self.workload, assignment, machines)
        actual = loads.latest()
        if not bound <= actual == claimed:
            raise defect(f"a plan of {actual} was taken for {claimed}, with a bound of {bound}")

        times = loads.finishing_times()
        makespan = actual if times is loads.ticks else times.item(times.argmax())
        lower = scaled.bound(bound) if speeds is None else _bound_at_speeds(bound, scaled, speeds)
        optimal = claimed == bound
        if scaled.rounded_from is not None:
            lower = min(lower, makespan)
            optimal = makespan - lower <= GRID_TOLERANCE * lower
        return Schedule(
            assignment,
            times,
            makespan,
            lower,
            optimal,
            self.method,
            self.workload.names,
            moves,
            moved,
            None,  # a certificate comes later
            self.statement,
        )

    def _moves(self, rule: Rule, assignment: Indices) -> tuple[int | float, tuple[Hashable, ...]]:
        """What the moves cost, and the jobs that move as the caller knows them."""
        assert isinstance(rule, Previous)
        jobs, cost = rule.moved(assignment)
        names = self.workload.names
        if names is None:
            return cost, tuple(jobs.tolist())
        return cost, tuple([names[job] for job in jobs.tolist()])

    def empty_schedule(self) -> Schedule:
        """The plan for no jobs on no machines."""
        zero = self.workload.scaled.bound(0)
        return Schedule(
            assignment=np.empty(0, np.int32),
            loads=np.empty(0, type(zero)),
            makespan=zero,
            lower_bound=zero,
            optimal=True,
            method=self.method,
            _names=self.workload.names,
            _inputs=self.statement,
        )


def _bound_at_speeds(bound: int, scaled: Scaled, speeds: Speeds) -> float:
    """A bound of the search in the caller's unit, as the nearest float to its exact value."""
    ticks_per_unit = (scaled.per_unit or 1) * Fraction(2) ** scaled.exponent
    try:
        lower = float(speeds.least_time(bound) / ticks_per_unit)
    except OverflowError:
        raise InputError(f"with {term('speeds')}, a load is too large for a float") from None
    if bound and lower < sys.float_info.min:
        raise InputError(f"with {term('speeds')}, the loads are too small for a float")
    if scaled.rounded_from is None:
        return lower
    return lower - _ROUNDING_STEPS * math.ulp(lower)
