"""Reads the argument `previous`, to find each job's *home*: its machine in the plan before."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import compress
from typing import TypeGuard

import numpy as np

from makespan._core import is_within
from makespan.constraints.arguments import as_list, is_by_name, job_mapping, machine_numbers
from makespan.model.arrays import Indices, filled
from makespan.model.errors import InputError, counted, shown, term
from makespan.model.schedule import Schedule
from makespan.model.workload import Workload

NO_HOME = -1
_LAST_MACHINE = 2**31 - 1  # that an array of indices holds


def homes(previous: object, workload: Workload) -> Indices:
    """Each job's machine in the previous plan, or `NO_HOME`."""
    if isinstance(previous, Schedule):
        return _homes_in_schedule(previous, workload)
    if _is_array_of_machines(previous, workload.jobs):
        return previous.astype(np.int32)
    jobs, machines = _listed(previous, workload)
    if set(map(type, machines)) - {int}:
        is_known = [not _is_missing(machine) for machine in machines]
        jobs = jobs[is_known]
        machines = list(compress(machines, is_known))

    def label(place: int) -> str:
        job = jobs.item(place)
        name = workload.job(job) if job >= 0 else "a job that is gone"
        return f"the machine of {name} in {term('previous')}"

    numbers = machine_numbers(machines, label, _LAST_MACHINE)
    is_present = jobs >= 0
    home_of = filled(workload.jobs, NO_HOME)
    home_of[jobs[is_present]] = numbers[is_present]
    return home_of


def _is_array_of_machines(previous: object, jobs: int) -> TypeGuard[Indices]:
    """Whether this is a valid array with a machine for each job, which needs no loop in Python."""
    if type(previous) is not np.ndarray or previous.dtype.kind != "i" or previous.shape != (jobs,):
        return False
    return is_within(previous.astype(np.int64), _LAST_MACHINE + 1)


def _listed(previous: object, workload: Workload) -> tuple[Indices, list[object]]:
    """The jobs of a mapping or a list, with -1 for one that is gone, and their machines."""
    expected = f"{term('previous')} must be a Schedule, a mapping, or a machine for each job"
    if not is_by_name(previous, workload, term("previous")):
        machines = as_list(previous, expected)
        _require_length(len(machines), workload)
        return np.arange(workload.jobs, dtype=np.int32), machines
    references, machines = job_mapping(previous, expected)
    jobs = workload.indices(references, "previous", may_be_gone=True)
    if workload.names and references and jobs.max() < 0:
        _require_like_names(references, workload.names)
    return jobs, machines


def _is_missing(machine: object) -> bool:
    """None, or what NumPy and pandas put in its place, as after a join with a new job."""
    if isinstance(machine, float | np.floating):
        return bool(np.isnan(machine))
    return machine is None or type(machine).__name__ == "NAType"


def _require_like_names(references: list[object], names: tuple[Hashable, ...]) -> None:
    """All jobs may be new. But text in place of numbers, or the reverse, is a mistake."""
    keys_are_text = {isinstance(key, str) for key in references}
    names_are_text = {isinstance(name, str) for name in names}
    if keys_are_text.isdisjoint(names_are_text):
        raise InputError(
            f"{term('previous')} matches no job: it has keys such as {shown(references[0])}, "
            f"but the jobs have names such as {shown(names[0])}"
        )


def _homes_in_schedule(plan: Schedule, workload: Workload) -> Indices:
    """Each job's machine in the plan, matched by name where both have names, and else by index."""
    old_names = plan._names
    names = workload.names
    if old_names is None and names is None and len(plan.assignment) != workload.jobs:
        kept = plan.assignment[: workload.jobs]
        new = filled(workload.jobs - len(kept), NO_HOME)
        return np.concatenate((kept, new), dtype=np.int32)
    if old_names is None or names is None or old_names == names:
        _require_length(len(plan.assignment), workload)
        return plan.assignment.astype(np.int32, copy=False)
    try:
        return _matched_by_name(old_names, plan.assignment, names)
    except TypeError as error:
        raise InputError(f"{term('previous')} cannot be matched by name: {error}") from None


def _matched_by_name(
    old_names: tuple[Hashable, ...], old_machines: Indices, names: tuple[Hashable, ...]
) -> Indices:
    """The k-th job of one name is taken for the k-th job of that name before."""
    # A list for each name, from its last job to its first. A deque would take far more memory.
    waiting: defaultdict[Hashable, list[int]] = defaultdict(list)
    for name, machine in zip(old_names[::-1], old_machines[::-1].tolist(), strict=True):
        waiting[name].append(machine)
    found = []
    for name in names:
        machines = waiting[name]
        found.append(machines.pop() if machines else NO_HOME)
    return np.array(found, np.int32)


def _require_length(length: int, workload: Workload) -> None:
    if length != workload.jobs:
        raise InputError(
            f"{term('previous')} has {counted(length, 'job')} by position, not "
            f"{workload.jobs:,}; name the jobs in both, or give None for each new one"
        )
