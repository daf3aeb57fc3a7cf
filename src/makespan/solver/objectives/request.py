"""A caller's problem on its way in, and a checked `Schedule` on its way out."""

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np

from makespan._core import add_float_loads, add_loads
from makespan.constraints import checked_rules
from makespan.constraints.contiguous import Contiguous
from makespan.constraints.level import Level
from makespan.constraints.previous import Previous
from makespan.constraints.speeds import MachineSpeeds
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


class Request:
    """The jobs, rules and method of one call."""

    __slots__ = ("arguments", "is_levelled", "method", "rules", "workload")

    def __init__(
        self, workload: Workload, machines: int | None, method: str, arguments: dict[str, Any]
    ) -> None:
        self.workload, self.method, self.arguments = workload, method, arguments
        self.rules = rules = checked_rules(workload, machines, arguments)
        self.is_levelled = False
        for rule in rules:
            self.is_levelled |= isinstance(rule, Level)
            is_contiguous = isinstance(rules[-1], Contiguous) and rule is not rules[-1]
            if is_contiguous and rule.argument not in Contiguous.combines_with:
                raise InputError(f"{term('contiguous')} cannot be combined with {rule.label}")
            if method not in SEARCHES and method not in rule.methods:
                raise InputError(
                    f"method {method!r} cannot honour {term(rule.argument)}; use 'auto' or 'exact'"
                )

    def presolved(self, machines: int, ticks: Times | None = None) -> Presolved:
        """The rules lowered to primitives, and presolved. `ticks` replace the workload's own."""
        workload = self.workload
        ticks = workload.scaled.ticks if ticks is None else ticks
        data = ProblemData(
            ticks if len(ticks) == workload.jobs else ticks[: workload.jobs], machines
        )
        for rule in self.rules:
            data = rule.lower(data, ticks)
        return Presolved(data, workload.job)

    def labels(self) -> str:
        """The rules, for a message."""
        return " and ".join(rule.label for rule in self.rules if not isinstance(rule, Level))

    def schedule(self, assignment: Indices, machines: int, claimed: int, bound: int) -> Schedule:
        """Add the plan up afresh, and hand it out only if it keeps its claim and every rule."""
        scaled, names, placed = self.workload.scaled, self.workload.names, assignment
        counted: Any = None  # the places of the times in `placed`, unless those are the jobs
        speeds, moves = None, ()
        for rule in self.rules:
            if not rule.holds(assignment, machines):
                raise defect(f"a plan broke {rule.label}")
            if (extra := rule.extra_loads(assignment)) is not None:
                before = np.arange(len(assignment)) if counted is None else counted
                counted, placed = np.append(before, extra[0]), np.append(placed, extra[1])
            elif isinstance(rule, MachineSpeeds):
                speeds = rule.speeds
            elif isinstance(rule, Previous):
                jobs, cost = rule.moved(assignment)
                moved = jobs.tolist() if names is None else [names[job] for job in jobs.tolist()]
                moves = cost, tuple(moved)  # type: ignore[assignment]
        ticks = np.zeros(machines, np.int64)
        add_loads(scaled.ticks if counted is None else scaled.ticks[counted], placed, ticks)
        actual = ticks.item(ticks.argmax()) if speeds is None else speeds.latest(ticks)
        if not bound <= actual == claimed:
            raise defect(f"a plan of {actual} was taken for {claimed}, with a bound of {bound}")

        loads: Any = ticks
        if (floats := scaled.rounded_from) is not None:
            loads = np.zeros(machines)
            add_float_loads(floats if counted is None else floats[counted], placed, loads)
        if speeds is not None:
            loads, lower = _finishing_times(loads, bound, scaled, speeds)
        else:
            loads, lower = scaled.exact_values(loads), scaled.bound(bound)
        makespan, optimal = loads.item(loads.argmax()), claimed == bound
        if floats is not None:
            lower = min(lower, makespan)
            optimal = makespan - lower <= GRID_TOLERANCE * lower
        return Schedule(assignment, loads, makespan, lower, optimal, self.method, names, *moves)


def _finishing_times(loads: Any, bound: int, scaled: Scaled, speeds: Speeds) -> tuple[Any, float]:
    """Each load over its speed, and the bound, each as the nearest float to its exact value."""
    per_unit = Fraction(scaled.per_unit or 1)
    rates = [speed * per_unit for speed in speeds.distinct]
    try:
        pairs = zip(loads.tolist(), speeds.type_of.tolist(), strict=True)
        times = np.array([float(Fraction(load) / rates[kind]) for load, kind in pairs])
        lower = float(speeds.least_time(bound) / per_unit / Fraction(2) ** scaled.exponent)
    except OverflowError:
        raise InputError(f"with {term('speeds')}, a load is too large for a float") from None
    if bound and lower < sys.float_info.min:
        raise InputError(f"with {term('speeds')}, the loads are too small for a float")
    # On a grid there must be room for two roundings that may have gone up, as without speeds.
    return times, lower if scaled.rounded_from is None else lower - 4 * math.ulp(lower)
