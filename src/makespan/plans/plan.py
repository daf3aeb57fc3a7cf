"""A plan as the writers and charts take it: a file's jobs, their schedule and their times."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from makespan.cells.notation import Amount, Notation
from makespan.constraints.form import Measured
from makespan.model.arrays import Indices
from makespan.model.errors import InputError
from makespan.model.schedule import Schedule
from makespan.model.workload import Workload
from makespan.readers.load import JobFile
from makespan.readers.tables.values import Values

# The keyword arguments of `solve` that are in force, with jobs by index, and perhaps "deadline".
Rules: TypeAlias = dict[str, Any]


def in_force(rules: Rules) -> Rules:
    """Without those that ask for nothing. A limit of 0 does ask for something."""
    return {key: rule for key, rule in rules.items() if rule or (rule == 0 and rule is not False)}


class Timeline(NamedTuple):
    """Times in the jobs' own unit: when each job ends, and the stages of each machine."""

    ends: Values
    initial: Values  # when the initial load is done
    set_up: Values  # when the setups are done too, and the first job starts
    loads: Values


class Usage(NamedTuple):
    """How much of one resource each machine uses and has."""

    name: str
    used: Values
    capacities: list[Amount]
    notation: Notation

    def text(self, machine: int) -> str:
        return " / ".join(
            map(self.notation.show, (self.used.item(machine), self.capacities[machine]))
        )


@dataclass(frozen=True)
class Plan:
    """The solver's `Schedule`, with the jobs and rules that it is for and how it ended."""

    jobs: JobFile
    schedule: Schedule
    rules: Rules
    least_machines: int | None = None  # under a deadline: proven, no fewer will do
    interrupted: bool = False
    timed_out: bool = False  # the time limit ended the search before its goal

    @property
    def machines(self) -> int:
        return len(self.schedule.loads)

    @cached_property
    def timeline(self) -> Timeline:
        return timeline(self.jobs.durations, self.schedule.assignment, self.machines, self.rules)

    @cached_property
    def moved(self) -> Values:
        """Whether each job has moved."""
        moved = np.zeros(len(self.jobs.durations), bool)
        moved[np.array(self.schedule.moved, np.intp)] = True  # the solver is given no names
        return moved

    def usages(self) -> list[Usage]:
        usages = []
        for name, (uses, capacity) in self.rules.get("resources", {}).items():
            used = np.zeros(self.machines, object)
            np.add.at(used, self.schedule.assignment, np.array(uses, object))
            capacities = capacity if isinstance(capacity, list) else [capacity] * self.machines
            usages.append(Usage(name, used, capacities, notation_of(uses)))
        return usages


def notation_of(numbers: Measured | None) -> Notation:
    name = str(numbers.notation if numbers is not None else None).upper()
    return Notation.__members__.get(name, Notation.PLAIN)


def timeline(durations: Values, assignment: Indices, machines: int, rules: Rules) -> Timeline:
    """Each machine works off its initial load, then does its setups, then its jobs in input order.

    The sums are made on the solver's own scale, so that 0.1 and 0.2 end at 0.3.
    """
    jobs, setups = len(durations), rules.get("setups", ())
    others = [*(cost for cost, _ in setups), *rules.get("initial_loads", ())]
    scaled = Workload([*durations.tolist(), *others] if any(others) else durations).scaled
    steps: Any = scaled.ticks if scaled.rounded_from is None else scaled.rounded_from
    costs, given = steps[jobs : jobs + len(setups)], steps[jobs + len(setups) :]
    initial = given if len(given) else np.zeros(machines, steps.dtype)
    set_up = initial.copy()
    for cost, (_, members) in zip(costs, setups, strict=False):  # no costs if all are 0
        set_up[assignment[members]] += cost  # a machine that is listed twice pays once
    loads = set_up.copy()
    order = np.argsort(assignment.astype(np.min_scalar_type(machines)), kind="stable")
    sums = steps[order]
    counts = np.bincount(assignment, minlength=machines)
    busy, stops = np.flatnonzero(counts), counts.cumsum()
    firsts = (stops - counts)[busy]
    sums[firsts] += loads[busy]
    for first, stop in zip(firsts.tolist(), stops[busy].tolist(), strict=True):
        np.add.accumulate(sums[first:stop], out=sums[first:stop])
    loads[busy] = sums[stops[busy] - 1]
    ends = np.empty_like(sums)
    ends[order] = sums
    stages = initial, set_up, loads
    if "speeds" in rules:
        ticks_per_time = [Fraction(str(x)) * (scaled.per_unit or 1) for x in rules["speeds"]]
        ratios = np.array([x.as_integer_ratio() for x in ticks_per_time], object)
        return Timeline(_divided(ends, ratios[assignment]), *(_divided(x, ratios) for x in stages))
    if scaled.rounded_from is not None:
        return Timeline(ends, *stages)
    return Timeline(*(scaled.exact_values(x) if len(x) else x for x in (ends, *stages)))


def _divided(work: Values, ratios: Values) -> Values:
    """The nearest floats to work / ratio, which Python's own integers give."""
    with np.errstate(over="ignore"):
        times = np.asarray(work.astype(object) * ratios[:, 1] / ratios[:, 0], float)
    if not np.isfinite(times).all():
        raise InputError("at these speeds, a time is too large for a float")
    return times
