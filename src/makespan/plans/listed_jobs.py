"""Compares a saved plan with the file of jobs that it was made from."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from makespan.checker.building import instance_of
from makespan.checker.jobs import JobList, job_faults
from makespan.constraints import FORMS, forms_of
from makespan.constraints.previous import MaxMovesForm, MoveCostsForm
from makespan.constraints.values import Rules
from makespan.model.errors import InputError
from makespan.plans.plan import Note
from makespan.plans.saved import SavedPlan
from makespan.readers.load import JobFile


def named_as_in(plan: JobFile, jobs: JobFile, note: Note) -> JobFile:
    """The jobs with the names that the plan has, if those are in another of their columns.

    Without its flag, a rule's column such as "file" may have been taken for the names.
    """
    planned = plan.labels()
    if not jobs.names or all(map(str.__eq__, planned, jobs.names)):
        return jobs
    wanted = set(planned)
    if wanted == set(jobs.names):
        return jobs
    for column, cells in enumerate(jobs.table.columns):
        if column == jobs.duration_column:
            continue
        names = [cell.strip() for cell in cells]
        if set(names) == wanted:
            note(f"{jobs.source}: the plan's names are in column {jobs.table.label(column)}")
            return replace(jobs, name_column=column, names=names)
    return jobs


def job_list(jobs: JobFile, rules: Rules, saved: SavedPlan) -> JobList:
    """The jobs of a file with the rules that it gives them, in the checker's form."""
    has_budget = MaxMovesForm.argument in rules
    if has_budget and MoveCostsForm.argument in saved.rules.keys() - rules.keys():
        raise InputError(f"the plan's moves have costs, so add {MoveCostsForm.flag.name}")
    shows_every_machine = bool(saved.claims) and saved.machines > 0
    fitted = {
        form.argument: form.fitted_to(saved.machines, shows_every_machine)
        for form in forms_of(rules)
    }
    # No rule that is compared depends on the durations, and making them whole takes time.
    no_durations = np.zeros(len(jobs.durations), np.int8)
    instance = instance_of(no_durations, saved.machines, fitted, str)
    return JobList(jobs.source, jobs.labels(), jobs.durations, instance)


def listing_faults(saved: SavedPlan, listed: JobList, given: Collection[str]) -> Iterator[str]:
    """How the plan differs from the list. `given` has the keywords of the list's rules.

    The plan must keep those rules. Where its format can record one, it must record just that.
    """
    assert saved.file is not None
    solution = saved.solution
    planned = JobList(saved.file.source, saved.file.labels(), saved.durations, solution.instance)
    compared = [key for key in given if saved.claims or FORMS[key].needs_csv_columns]
    return job_faults(solution.assignment, planned, listed, compared)
