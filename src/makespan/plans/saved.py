"""Reads back what a saved plan records: its rules, its assignment and its claims."""

import os
import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace

import numpy as np

from makespan.cells.notation import Notation
from makespan.checker.building import instance_of
from makespan.checker.instance import Allocation
from makespan.constraints import FORMS
from makespan.constraints.form import Recorded, mapping
from makespan.constraints.values import Rules, in_force
from makespan.model.arrays import Indices
from makespan.model.loads import NumberArray
from makespan.plans.csv_reader import csv_rules
from makespan.plans.plan import Note
from makespan.plans.rule_column import RuleColumn
from makespan.plans.saved_jobs import require_index_names, require_plan, with_exact_durations
from makespan.plans.times import saved_times, time_cells
from makespan.readers.load import JobFile, load
from makespan.readers.options import Options
from makespan.readers.table import SavedJson, Table


@dataclass(frozen=True)
class SavedPlan:
    """A plan as it presents itself, with nothing verified but the form of its values.

    Attributes:
        solution: Its assignment and its problem, in the checker's form.
        claims: The fields at the top of a JSON plan. A CSV plan has none.
        file: Its jobs, if it comes from a file.
        starts: The jobs' starts in a CSV plan, which had to be read for its initial loads.
    """

    durations: NumberArray
    notation: Notation
    rules: Rules
    solution: Allocation
    claims: Mapping[str, object]
    file: JobFile | None = None
    starts: NumberArray | None = None

    @property
    def machines(self) -> int:
        """The number of machines. A CSV plan does not show the last ones if they have no job."""
        return self.solution.instance.machines

    def claimed_number(self, key: str) -> int | float | None:
        """The field with this key, if it is a number."""
        value = self.claims.get(key)
        if type(value) is int or type(value) is float:
            return value
        return None

    def unknown_rules(self) -> list[str]:
        """The keys under "constraints" that this release does not know."""
        shared = mapping(self.claims.get("constraints") or {}, '"constraints"')
        return [key for key in shared if key not in FORMS or not FORMS[key].is_shared]


def read_plan_file(path: str | os.PathLike[str], note: Note, exactly: bool = False) -> JobFile:
    """The jobs of a file that must be a plan.

    With `exactly`, the durations keep every digit, even where no verdict depends on that.
    """
    options = Options()
    jobs = load(path, options)
    require_plan(jobs, "make one with makespan.save")
    for remark in options.notes:
        note(f"{jobs.source}: {remark}")
    return with_exact_durations(jobs, always=exactly)


def saved_plan(jobs: JobFile) -> SavedPlan:
    """What a plan's file records, in the checker's form.

    Raises `InputError` if a machine, a rule or a start has the wrong form.
    """
    assignment = saved_assignment(jobs)
    machines = jobs.machines or int(assignment.max(initial=-1)) + 1
    saved = jobs.table.saved
    if isinstance(saved, SavedJson):
        claims = saved.fields
        starts = None
        rules = saved_rules(jobs, jobs.machines)
    else:
        claims = {}
        starts = saved_times(jobs, "start")
        rules = csv_rules(jobs, assignment, machines, starts)
    instance = instance_of(jobs.durations, machines, rules, jobs.describe)
    if starts is not None and _has_float_times(jobs):
        instance = replace(instance, is_whole=False)
    solution = Allocation(instance, assignment)
    return SavedPlan(jobs.durations, jobs.notation, rules, solution, claims, jobs, starts)


def _has_float_times(jobs: JobFile) -> bool:
    """Whether the sums of a CSV plan were made in floats, though its durations may be whole."""
    starts = time_cells(jobs, "start")
    return len(starts) > 0 and re.search(r"\.|e\+", starts[0]) is not None


def saved_assignment(jobs: JobFile) -> Indices:
    """The machine of each job, from 0."""
    require_index_names(jobs)
    machines = RuleColumn(jobs.table, "machine", jobs.machines).assignment()
    return np.array(machines, np.int32)


def saved_rules(jobs: JobFile, machines: int | None, replaced: Container[str] = ()) -> Rules:
    """The rules that a JSON plan records, but for those `replaced`, on this many machines."""
    saved = jobs.table.saved
    if not isinstance(saved, SavedJson):
        return {}
    constraints = mapping(saved.fields.get("constraints") or {}, '"constraints"')
    rules: Rules = {}
    for argument, form in FORMS.items():
        shared = constraints.get(argument) if form.is_shared else None
        has_field = form.job_key in (jobs.table.headings or ())
        if argument in replaced or (shared is None and not has_field):
            continue
        key = form.job_key or argument
        table = jobs.table if has_field else _with_only_an_empty_column(jobs.table, key)
        column = RuleColumn(table, key, machines)
        rules[argument] = form.from_json(Recorded(shared, column, machines, saved.version))
    return in_force(rules)


def _with_only_an_empty_column(table: Table, heading: str) -> Table:
    """What a rule reads where no job has its field."""
    return replace(table, columns=[[""] * len(table)], headings=[heading])
