"""The problem that a plan solves, as the caller stated it. Every plan carries one."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np

from makespan.constraints import checked_rules, forms_of, load_rules
from makespan.constraints.deadline import Deadline
from makespan.constraints.json_numbers import as_parsed
from makespan.constraints.rule import Rule, loads_under
from makespan.constraints.values import Rules, in_force
from makespan.model.arrays import Indices
from makespan.model.loads import Loads, NumberArray
from makespan.model.numbers import Numbers
from makespan.model.schedule import Schedule, carried_inputs
from makespan.model.workload import Workload


class Statement:
    """The durations and the rules of one call. Nothing in it is shared with the caller.

    Most plans are never saved, so the rules stay as they were checked until they are asked for.

    Attributes:
        notation: The name of the notation that the durations had in a file, such as "clock".
    """

    __slots__ = ("_durations", "_rules", "notation")

    def __init__(
        self, durations: Numbers, rules: Sequence[Rule | Deadline] | Rules, notation: str = "plain"
    ) -> None:
        self._durations = durations
        self._rules = rules
        self.notation = notation

    def __reduce__(self) -> tuple[type[Self], tuple[Numbers, Rules, str]]:
        return type(self), (self._durations, self.rules, self.notation)

    @property
    def durations(self) -> NumberArray:
        """The caller's own numbers, read-only: int64, float64, or else Python's objects."""
        if isinstance(self._durations, list):
            durations = np.array(self._durations, object)
        else:
            durations = self._durations.view()
        durations.setflags(write=False)
        return durations

    @property
    def rules(self) -> Rules:
        """The keywords that ask for something, with jobs by index. A packing has "deadline"."""
        rules = self._rules
        if not isinstance(rules, dict):
            keywords: Rules = {}
            for rule in rules:
                keywords.update(rule.stated())
            rules = self._rules = in_force(keywords)
        return rules

    def rows(
        self, assignment: Indices, machines: int, names: Sequence[Hashable] | None
    ) -> list[dict[str, Any]]:
        """A dict for each job, as a JSON plan has it."""
        timeline = plan_loads(self.durations, self.rules, assignment, machines).timeline()
        durations = self.durations.tolist()
        if self.durations.dtype == object:
            durations = as_parsed(durations)
        if names is None:
            names = range(len(assignment))

        rows: list[dict[str, Any]] = []
        free_at = timeline.set_up.tolist()
        jobs = zip(names, durations, assignment.tolist(), timeline.ends.tolist(), strict=True)
        for name, duration, machine, end in jobs:
            row = {
                "name": name.item() if isinstance(name, np.str_ | np.integer) else name,
                "duration": duration,
                "machine": machine + 1,
                "start": free_at[machine],
                "end": end,
            }
            rows.append(row)
            free_at[machine] = end
        for form in forms_of(self.rules):
            if form.job_key is not None:
                for job, value in form.job_fields().items():
                    rows[job][form.job_key] = as_parsed(value)
        return rows


def statement_of(schedule: Schedule) -> Statement:
    """What the schedule solves. Raises `InputError` for one that an earlier release pickled."""
    statement = carried_inputs(schedule)
    assert isinstance(statement, Statement)
    return statement


def plan_loads(durations: NumberArray, rules: Rules, assignment: Indices, machines: int) -> Loads:
    """The loads of any assignment of these jobs, added up just as the solver does."""
    workload = Workload(durations)
    checked = checked_rules(workload, machines, load_rules(rules))
    return loads_under([rule for rule in checked if rule.in_force], workload, assignment, machines)
