"""`makespan solve --only K`: the names of one machine's jobs, for a worker to run."""

import numpy as np

from makespan.cli import output
from makespan.cli.planning import solver_flags
from makespan.cli.reading import Flags
from makespan.model.arrays import Indices
from makespan.model.errors import InputError, counted
from makespan.plans.saved import saved_assignment
from makespan.plans.saved_jobs import has_index_names
from makespan.readers.load import JobFile, naming


def require_repeatable(flags: Flags) -> None:
    """Workers that each solve for themselves must arrive at one plan."""
    if flags["time_limit"] is not None:
        reason = "--time-limit"
    elif flags["method"] == "exact":
        reason = "--method exact"
    elif flags["threads"] is not None and flags["threads"] > 1:
        reason = "several --threads"
    else:
        return
    raise InputError(
        f"with {reason}, workers that each use --only could get different plans, and lose "
        "or repeat jobs; save a plan first with `-o plan.json`, "
        "then run `makespan solve plan.json --only K`"
    )


def write_saved_share(jobs: JobFile, flags: Flags) -> None:
    """One machine's jobs just as a saved plan has them. Nothing is solved."""
    with naming(jobs.source):
        assignment = saved_assignment(jobs)
    asked = flags["machines"]
    machines = jobs.machines
    if machines is None:  # a CSV plan does not show the machines that have no job
        machines = max(asked or 0, int(assignment.max(initial=0)) + 1)
    conflicts = solver_flags(flags)
    if asked not in (None, machines):
        conflicts.append("-m")
    if conflicts:
        raise InputError(
            f"{jobs.source} is a plan for {counted(machines, 'machine')}, which --only replays as "
            f"it is; leave out {conflicts[0]}, or save a new plan first"
        )
    write_share(jobs, assignment, machines, flags)


def write_share(jobs: JobFile, assignment: Indices, machines: int, flags: Flags) -> None:
    """The names of the jobs on the machine of --only, which counts from 1."""
    machine = flags["only"]
    if not 1 <= machine <= machines:
        may_have_more = machine > 0 and jobs.table.is_csv_plan and flags["machines"] is None
        hint = "; if the plan has more, without jobs, add -m N" if may_have_more else ""
        raise InputError(f"--only must be a machine from 1 to {machines:,}, not {machine}{hint}")
    names = jobs.labels()
    if has_index_names(jobs):
        names = [str(job) for job in range(len(names))]
    end = "\0" if flags["null"] else "\n"
    _require_fit_names(jobs, names, end)
    own = np.flatnonzero(assignment == machine - 1).tolist()
    text = "".join(names[job] + end for job in own)
    output.write_data([text], flags["path"])


def _require_fit_names(jobs: JobFile, names: list[str], end: str) -> None:
    """Refuse a name that cannot be written as one item of the list.

    Every worker refuses it, so that none starts on a plan that must fail.
    """
    breaks = "\0" if end == "\0" else "\0\r\n"
    text = "".join(names)
    if "" not in names and not any(sign in text for sign in breaks):
        return
    for job, name in enumerate(names):
        if not name:
            complaint = "is empty"
        elif "\0" in name:
            complaint = "has a NUL character"
        elif any(sign in name for sign in breaks):
            complaint = "has a line break; use --null"
        else:
            continue
        raise InputError(f"{jobs.source}: the name of {jobs.describe(job)} {complaint}")
