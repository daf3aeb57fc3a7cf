"""A saved plan as the input of `makespan solve`, and one machine's share of a plan."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import localcontext

import numpy as np

from makespan.api import fewest_machines, solve
from makespan.cli.planning import COLUMN_KEYS, CONSTRAINT_KEYS, SEARCH_KEYS, flag, given
from makespan.cli.reading import Flags
from makespan.formats.plan import Plan, timeline
from makespan.formats.readers.load import JobFile, naming
from makespan.formats.saved import saved_machines
from makespan.formats.text import counted
from makespan.methods import METHODS
from makespan.model.errors import InputError, NoPlanError


def solver_flags(flags: Flags) -> list[str]:
    return [flag(key) for key in given(flags, *SEARCH_KEYS, *CONSTRAINT_KEYS, *COLUMN_KEYS)]


def require_repeatable(flags: Flags) -> None:
    """Workers that each solve for themselves must arrive at one plan."""
    for reason, applies in (
        ("--time-limit", flags["time_limit"] is not None),
        ("--method exact", flags["method"] == "exact"),
        ("several --threads", (flags["threads"] or 1) > 1),
    ):
        if applies:
            raise InputError(
                f"with {reason}, workers that each use --only could get different plans, and lose "
                "or repeat jobs; save a plan first with `-o plan.json`, "
                "then run `makespan solve plan.json --only K`"
            )


def saved_share(jobs: JobFile, flags: Flags) -> tuple[list[int], int]:
    """Each job's machine in a saved plan, and the number of machines."""
    with naming(jobs.source):
        machine_of = saved_machines(jobs)
    asked, machines = flags["machines"], jobs.machines
    if machines is None:  # a CSV plan does not show the machines that have no job
        machines = max(asked or 0, *machine_of, 1)
    if conflicts := solver_flags(flags) + ["-m"] * (asked not in (None, machines)):
        raise InputError(
            f"{jobs.source} is a plan for {counted(machines, 'machine')}, which --only replays as "
            f"it is; leave out {conflicts[0]}, or save a new plan first"
        )
    return machine_of, machines


def share(jobs: JobFile, machine_of: Iterable[int], machine: int, end: str) -> Iterator[str]:
    """The names of one machine's jobs. Every worker refuses if any name would not survive."""
    names = jobs.labels()
    breaks = "\0" if end == "\0" else "\0\r\n"
    text = "".join(names)
    if "" in names or any(sign in text for sign in breaks):
        job = next(job for job, name in enumerate(names) if not name or set(name) & set(breaks))
        fix = "is empty" if not names[job] else "has a line break; use --null"
        fix = "has a NUL character" if "\0" in names[job] else fix
        raise InputError(f"{jobs.source}: the name of {jobs.describe(job)} {fix}")
    yield "".join(name + end for name, own in zip(names, machine_of, strict=True) if own == machine)


def replayed(jobs: JobFile) -> Plan:
    """The saved assignment. Its sums and its bound are worked out afresh, not taken on trust."""
    from makespan.formats.audit.faults import Audit

    with naming(jobs.source), localcontext(prec=2000):
        audit = Audit(jobs)
        for fault in audit.broken_constraints():
            raise InputError(fault)
    constraints, machines = audit.constraints, max(audit.machines, 1)
    try:
        fresh = solve(jobs.durations, machines, **constraints.arguments())
    except NoPlanError:  # a bound without the other constraints holds with them too
        fresh = solve(jobs.durations, machines, initial_loads=constraints.initial_loads)
    assignment = np.array(audit.machine_of, np.int32) - 1
    loads = timeline(jobs.durations, assignment, constraints.initial_loads or [0] * machines).loads
    makespan, method = loads.max().item(), audit.claims.get("method")
    schedule = replace(
        fresh,
        assignment=assignment,
        loads=loads,
        makespan=makespan,
        lower_bound=min(fresh.lower_bound, makespan),
        optimal=fresh.optimal and makespan <= fresh.makespan,
        method=method if method in METHODS else "saved",
    )
    if constraints.deadline is None or not len(assignment):
        return Plan(jobs, schedule, constraints)
    least = fewest_machines(jobs.durations, constraints.deadline).lower_bound
    return Plan(jobs, schedule, constraints, least)
